// Puts the views together, and listens to the window.

import { showCurrent } from "./attention.js";
import { h, render } from "./dom.js";
import { travel } from "./editing.js";
import { followTrial, OCTAVE, playLetter, release, releaseAll } from "./playing.js";
import { keepWork, lookAtFile, open, save } from "./saving.js";
import { connect, tell } from "./server.js";
import { afterUpdates, isUnsaved, state, update } from "./state.js";
import { banners, header } from "./views/header.js";
import { library, unfilter } from "./views/library.js";
import { piano } from "./views/piano.js";
import { presetPanel } from "./views/preset.js";
import { scope } from "./views/scope.js";
import { revealInYaml, yamlPanel } from "./views/yaml.js";

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
let shown = state.preset;

function draw() {
  const { preset, description } = state;
  const isAnother = preset && preset.name !== shown?.name;
  if (preset && preset.key !== shown?.key) {
    state.key = preset.key;
    state.octave = Math.max(Math.floor(preset.key / OCTAVE) - 1, 0);
  }
  if (isAnother) {
    state.help = "";
    unfilter(preset.name);
  }
  shown = preset;
  const panels = description && [
    preset && library(description),
    preset && presetPanel(description, preset),
    h("div.side", {}, preset && scope(preset), yamlPanel()),
  ];
  const main = h("main", { key: "main", class: !preset && "only-text" }, panels);
  render(app, [header(), banners(), main, preset && piano(preset)], state.isBusy);
  document.title = `${isUnsaved() ? "• " : ""}${description?.file ?? ""} – chipsynthd`;
  revealInYaml();
  if (isAnother) showCurrent();
}

/** @param {Status} status */
function onStatus(status) {
  update({
    status,
    channel: status.channel,
    hadDaemon: state.hadDaemon || status.state === "playing",
  });
  if (status.stamp !== (state.rival ?? state.saved).stamp) lookAtFile();
}

/** @param {KeyboardEvent} event */
function onKeyDown(event) {
  if (event.key === "Escape") update({ refusal: null, notice: "" });
  if (event.altKey) return;
  if (!event.ctrlKey && !event.metaKey) return playLetter(event);
  releaseAll(); // macOS reports no key-up while Command is down
  const isInField = event.target instanceof HTMLInputElement && event.target.type === "text";
  const letter = event.key.toLowerCase();
  if (letter === "s") save();
  else if (letter === "z" && !isInField) travel(event.shiftKey ? "redo" : "undo");
  else if (letter === "y" && !isInField) travel("redo");
  else return;
  event.preventDefault();
}

/** @param {Event} event */
function showHelp({ target }) {
  const help =
    target instanceof Element && target.closest("[data-help]")?.getAttribute("data-help");
  if (help && help !== state.help) update({ help });
}

addEventListener("keydown", onKeyDown);
addEventListener("keyup", (event) => release(event.code));
addEventListener("pointerup", (event) => release(event.pointerId));
addEventListener("pointercancel", (event) => release(event.pointerId));
addEventListener("blur", releaseAll);
addEventListener("focus", () => tell("insist"));
addEventListener("focusin", showHelp);
addEventListener("pointermove", showHelp);
addEventListener("pagehide", keepWork);
addEventListener("beforeunload", (event) => {
  if (isUnsaved() || state.hasSetAside) event.preventDefault();
});
afterUpdates(draw);
afterUpdates(followTrial);
connect(open, onStatus);
