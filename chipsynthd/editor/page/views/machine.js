// The preset as `convert` would write it for the real machine.

import { showTop } from "../attention.js";
import { button, h, inputOf, prose } from "../dom.js";
import { noteName, releaseAll, trial } from "../playing.js";
import { stopTake } from "../speaker.js";
import { state, toggle, update } from "../state.js";

const HELP =
  "Plays each key as `convert` would write it for the real machine: one note, held until" +
  " its steps have played. A MIDI keyboard still plays the preset as it is.";

const COUNTED = "A longer note may take more. The song's header and its player are not counted.";
const CUT_SHORT = `The preset's later steps are not played or counted. ${COUNTED}`;

export function machineSwitch() {
  const onchange = (/** @type {Event} */ event) => {
    releaseAll();
    stopTake();
    if (inputOf(event).checked) showTop();
    update({ isOnMachine: inputOf(event).checked });
  };
  const props = { type: "checkbox", role: "switch", checked: state.isOnMachine, onchange };
  return h("label", { "data-help": HELP }, "Real machine", h("input", props));
}

/** @param {Preset} preset */
export function machine(preset) {
  const { value, error } = trial;
  const title = `On the ${state.description?.engines[preset.engine]}`;
  const detail =
    value &&
    `${value.size} bytes for one ${noteName(state.key)}, held for ${value.pictures.held_seconds} s`;
  return h(
    "section.card.machine",
    { "aria-label": "On the real machine" },
    h("h2", {}, title, h("small", {}, detail)),
    error && h("p.refusal", {}, prose(error)),
    value && [
      h("p.hint", {}, value.is_cut_short ? CUT_SHORT : COUNTED),
      value.losses.length > 0 && h("p", {}, "It is not exact:"),
      value.losses.length
        ? h(
            "ul.losses",
            {},
            value.losses.map((loss) => h("li", {}, prose(loss))),
          )
        : h("p.exact", {}, "Nothing of this note is lost."),
      ...value.files.map(file),
    ],
  );
}

/** @param {Trial["files"][number]} file */
function file({ name, size, text }) {
  const fold = `file ${name}`;
  const isOpen = state.open.has(fold);
  const label = h("span", {}, `${name} · ${size} bytes`);
  return h(
    "div.file",
    { key: name },
    button(label, () => toggle(fold), { class: "fold", "aria-expanded": isOpen }),
    isOpen && h("pre", { tabindex: 0 }, text),
  );
}
