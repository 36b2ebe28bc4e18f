// The top bar, and the banners that say when something is amiss.

import { button, h, prose } from "../dom.js";
import { travel } from "../editing.js";
import { adopt, download, save } from "../saving.js";
import { tell } from "../server.js";
import { isUnsaved, state, update } from "../state.js";

const root = document.documentElement;
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
root.dataset.theme = localStorage.getItem("theme") ?? "";
systemIsDark.addEventListener("change", () => update());

function isDark() {
  return root.dataset.theme ? root.dataset.theme === "dark" : systemIsDark.matches;
}

function switchTheme() {
  root.dataset.theme = isDark() ? "light" : "dark";
  localStorage.setItem("theme", root.dataset.theme);
  update();
}

export function header() {
  const { description, undo, redo, saved } = state;
  const clean = saved.is_new ? "New" : "Saved";
  return h(
    "header",
    {},
    h("img", { src: "icon.svg", alt: "" }),
    h("h1", {}, "chipsynthd"),
    h("span.file", { title: description?.path }, description?.file),
    h("span.saved", { class: isUnsaved() && "unsaved" }, isUnsaved() ? "Unsaved" : clean),
    h("span.gap"),
    output(),
    button("Undo", () => travel("undo"), { disabled: !undo.length, title: "Ctrl+Z" }),
    button("Redo", () => travel("redo"), { disabled: !redo.length, title: "Ctrl+Shift+Z" }),
    button("Save", save, { key: "save", class: isUnsaved() && "primary", title: "Ctrl+S" }),
    button(isDark() ? "Light" : "Dark", switchTheme, { title: "Switch the colours" }),
  );
}

function output() {
  const { status, isConnected } = state;
  const isLive = status?.state === "playing" && !state.isOnMachine;
  let text = isLive ? "Playing through the daemon" : "Playing in the browser";
  if (!status || status.state === "starting") text = "Waiting for the daemon…";
  if (state.isOnMachine) text = "Playing the real machine's sound in the browser";
  if (!isConnected) text = "Not connected";
  const props = {
    role: "status",
    title: status?.problem,
    class: isLive ? "live" : !isConnected && "off",
  };
  return h("span.output", props, text);
}

/** @param {string} kind @param {string} text @param {import("../dom.js").Part[]} actions */
function banner(kind, text, ...actions) {
  const role = kind === "note" ? "status" : "alert";
  return h(`div.banner.${kind}`, { role }, h("p", {}, prose(text)), actions);
}

export function banners() {
  const { isConnected, description, rival, refusal, notice } = state;
  const dismiss = button("Dismiss", () => update({ refusal: null, notice: "" }));
  const gone =
    "The editor has stopped. Your work is still here. Run" +
    ` \`${description?.command} --port ${location.port}\`, with any other flags that you gave,` +
    " and open the address that it prints. Then this tab reconnects.";
  return h(
    "div.banners",
    {},
    !isConnected && description && banner("error", gone, button("Download the YAML", download)),
    daemonBanner(),
    rival && rivalBanner(rival),
    refusal?.where === "" && banner("error", refusal.text, dismiss),
    notice && banner("note", notice, dismiss),
  );
}

function daemonBanner() {
  const { status, hadDaemon, open } = state;
  if (status?.state === "playing") open.delete("no daemon");
  if (!status || !["absent", "unable"].includes(status.state) || open.has("no daemon")) return null;
  const isGone = status.state === "absent" && hadDaemon;
  const cause = status.problem ? ` (${status.problem.split(";")[0]})` : "";
  const text = isGone
    ? `The daemon has gone${cause}. The browser plays until it is back.`
    : `The daemon cannot play${cause}, so the browser does. MIDI keyboards need the daemon.`;
  return banner(
    isGone ? "warning" : "note",
    text,
    status.state === "absent" && button("Start a daemon", () => tell("start")),
    button("Dismiss", () => update({ open: open.add("no daemon") })),
  );
}

/** @param {Version} rival */
function rivalBanner(rival) {
  return banner(
    "warning",
    "The file has changed on disk, and you have unsaved work.",
    button("Save mine, and keep the file's as a backup", save),
    button("Load the file's", () => adopt(rival, "Loaded. Undo brings your version back.")),
  );
}
