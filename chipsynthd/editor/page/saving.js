// The text and the file: opening, saving, and what happens when both have changed.

import { refresh, replaceText, settled } from "./editing.js";
import { call, causeOf } from "./server.js";
import { isUnsaved, state, update } from "./state.js";

let isSaving = false;

/** Also after the connection has come back, when the page's text is the one to keep. */
export async function open() {
  try {
    if (!state.description) {
      const [description, saved] = await Promise.all([call("describe"), call("read")]);
      update({ description, saved, text: saved.text, ...keptWork(description.path) });
    }
    await refresh();
    await lookAtFile();
  } catch (error) {
    update({ refusal: { where: "", text: causeOf(error) } });
  }
}

/** What this tab had not saved before it was reloaded. @param {string} path */
function keptWork(path) {
  return JSON.parse(sessionStorage.getItem(path) ?? "{}");
}

export function keepWork() {
  const { description, text, saved, name, origin, savedOrigin } = state;
  const undo = [{ text: saved.text, name, origin: savedOrigin }];
  const work = isUnsaved() ? { text, saved, name, origin, savedOrigin, undo } : { name };
  if (description) sessionStorage.setItem(description.path, JSON.stringify(work));
}

export async function lookAtFile() {
  const { description, saved } = state;
  if (isSaving || !description) return;
  /** @type {Version} */
  const file = await call("read").catch(() => saved);
  await settled();
  if (isSaving || saved !== state.saved) return;
  if (file.is_new || file.text === saved.text || file.text === state.text) {
    update({ saved: file, rival: null });
  } else if (isUnsaved()) {
    update({ rival: file });
  } else {
    adopt(file, "The file has changed on disk, and was loaded again.");
  }
}

/** @param {Version} file @param {string} notice */
export function adopt(file, notice) {
  const hasSetAside = state.hasSetAside || isUnsaved();
  replaceText(file.text);
  const origin = Date.now();
  update({ saved: file, rival: null, hasSetAside, notice, origin, savedOrigin: origin });
}

export async function save() {
  const field = document.activeElement;
  if (field instanceof HTMLInputElement) {
    field.blur(); // which enters what was typed in it
    field.focus();
  }
  await settled();
  if (isSaving) return;
  isSaving = true;
  try {
    const { text, origin } = state;
    // With no stamp the file is kept as a backup, since it has changes that this text never had.
    const stamp = origin === state.savedOrigin ? state.saved.stamp : "";
    const { told, ...saved } = await call("save", { text, stamp });
    const notice = told.length ? `Saved, and ${told.join(", ")}` : "";
    update({ saved, savedOrigin: origin, notice, rival: null, hasSetAside: false, refusal: null });
  } catch (error) {
    const cause = state.errors.length ? "the bank has errors; mend them first" : causeOf(error);
    update({ refusal: { where: "", text: `Not saved: ${cause}` } });
  }
  isSaving = false;
  lookAtFile();
}

export function download() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([state.text], { type: "text/yaml" }));
  link.download = state.description?.file ?? "bank.yaml";
  link.click();
}
