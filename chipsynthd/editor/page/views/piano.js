// The keyboard at the foot of the page.

import { button, h, inputOf, percent, rove, select } from "../dom.js";
import {
  isBlack,
  LETTERS,
  lowestLetterKey,
  noteName,
  OCTAVE,
  playable,
  shiftOctave,
} from "../playing.js";
import { tell } from "../server.js";
import { state, update } from "../state.js";

const [LOWEST, HIGHEST] = [24, 108];
const KEYS = Array.from({ length: HIGHEST - LOWEST + 1 }, (_, at) => LOWEST + at);
const CHANNELS = ["All", ...Array.from({ length: 16 }, (_, at) => `${at + 1}`)];
const LOUDEST = 127;

/** @param {Preset} preset */
export function piano(preset) {
  const { status, velocity } = state;
  const ports = status?.ports.length ? status.ports.join(", ") : "none is connected";
  const strike = (/** @type {Event} */ event) => update({ velocity: inputOf(event).valueAsNumber });
  return h(
    "footer",
    { inert: !state.isConnected },
    h(
      "div.hands",
      {},
      h(
        "div",
        { "data-help": "The keys from A to L play the white notes. Z and X change the octave." },
        h("span", {}, "Octave"),
        button("−", () => shiftOctave(-1), { "aria-label": "An octave down" }),
        h("output", {}, noteName(lowestLetterKey())),
        button("+", () => shiftOctave(1), { "aria-label": "An octave up" }),
      ),
      h(
        "label",
        { "data-help": "Sets how hard these keys are struck." },
        h("span", {}, "Velocity"),
        h("input", {
          type: "range",
          min: 1,
          max: LOUDEST,
          value: velocity,
          style: { "--share": percent(velocity / LOUDEST) },
          oninput: strike,
        }),
      ),
      h(
        "label",
        { "data-help": `The daemon plays this preset on this channel. MIDI inputs: ${ports}.` },
        h("span", {}, "MIDI channel"),
        select("MIDI channel", CHANNELS, state.channel, (channel) => tell("listen", { channel })),
      ),
    ),
    h(
      "div.piano",
      { role: "group", "aria-label": "Piano", onkeydown: rove },
      KEYS.map((key) => pianoKey(key, preset)),
    ),
  );
}

/** @param {number} key @param {Preset} preset */
function pianoKey(key, preset) {
  const stop = KEYS.includes(state.key) ? state.key : LOWEST;
  const classes = [state.held.has(key) && "down", key in preset.hits && "used"];
  return h(
    `button.${isBlack(key) ? "black" : "white"}`,
    {
      ...playable(key),
      type: "button",
      class: classes.filter(Boolean).join(" "),
      "aria-label": noteName(key),
      tabindex: key === stop ? 0 : -1,
    },
    h("kbd", {}, LETTERS[key - lowestLetterKey()]),
    !isBlack(key) && h("small", {}, key % OCTAVE === 0 && noteName(key)),
  );
}
