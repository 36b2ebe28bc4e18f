// The controls for single values.

import { button, clamp, h, inputOf, percent, prose, select } from "../dom.js";
import { put } from "../editing.js";
import { noteName } from "../playing.js";
import { state } from "../state.js";

const SLIDER_STEPS = 1000;
const WIDEST_EVEN_RANGE = 400; // a wider slider is finer near 0, where most values lie

/** @type {import("../editing.js").Gesture} */
let sliding = {};

/** "script 2 fade", for those who cannot see where a control is. @param {Path} path */
export function labelOf(path) {
  return path.map((key) => (typeof key === "number" ? key + 1 : key)).join(" ");
}

/** @param {string} where @param {boolean} [isFolded] then it also speaks for what it hides */
export function refusalAt(where, isFolded) {
  const { refusal } = state;
  const isHere = refusal?.where === where || (isFolded && refusal?.where.startsWith(`${where}/`));
  return isHere && refusal && h("p.refusal", { role: "alert" }, prose(refusal.text));
}

/** @param {NumberShape} shape @param {number} value @param {Path} path */
export function numberControl({ kind, low, high }, value, path) {
  const isCurved = high - low > WIDEST_EVEN_RANGE;
  const bend = (/** @type {number} */ each) => (isCurved ? Math.cbrt(each) : each);
  const step = kind !== "real" || isCurved ? 1 : high - low > 40 ? 0.5 : 0.05;
  const slide = (/** @type {number} */ to) =>
    put(path, clamp(Number((Math.round(to / step) * step).toFixed(2)), low, high), sliding);
  const enter = (/** @type {Event} */ event) => {
    const typed = inputOf(event).valueAsNumber;
    put(path, Number.isNaN(typed) ? null : typed);
  };
  return [
    h("input", {
      type: "range",
      tabindex: -1, // the number beside it takes the arrow keys
      "aria-hidden": true,
      min: bend(low),
      max: bend(high),
      step: isCurved || kind === "real" ? (bend(high) - bend(low)) / SLIDER_STEPS : 1,
      value: bend(value),
      style: { "--share": percent((bend(value) - bend(low)) / (bend(high) - bend(low))) },
      onpointerdown() {
        sliding = {};
      },
      oninput: (/** @type {Event} */ event) =>
        slide(inputOf(event).valueAsNumber ** (isCurved ? 3 : 1)),
      onchange() {
        sliding = {};
      },
    }),
    kind === "note" && h("span.unit", {}, noteName(Math.round(value))),
    h("input", {
      type: "number",
      "aria-label": labelOf(path),
      min: Math.ceil(low / step) * step,
      max: high,
      step,
      value,
      onchange: enter,
    }),
  ];
}

/** @param {(string | number)[]} choices @param {Data} value @param {Path} path */
export function choiceControl(choices, value, path) {
  const choose = (/** @type {number} */ at) => put(path, choices[at]);
  return select(labelOf(path), choices.map(String), choices.indexOf(value), choose);
}

/** @param {boolean} checked @param {Path} path */
export function switchControl(checked, path) {
  const onchange = (/** @type {Event} */ event) => put(path, inputOf(event).checked);
  return h("input", {
    type: "checkbox",
    role: "switch",
    "aria-label": labelOf(path),
    checked,
    onchange,
  });
}

/** Emptying it removes the value. @param {boolean} isName @param {string} value @param {Path} path */
export function textControl(isName, value, path) {
  return h("input", {
    type: "text",
    "aria-label": labelOf(path),
    list: isName ? "presets" : null,
    placeholder: isName ? "A preset's name" : "None",
    spellcheck: "false",
    value,
    onchange: (/** @type {Event} */ event) => put(path, inputOf(event).value || null),
  });
}

/** A set of a few numbers, such as the taps. @param {number[]} all @param {number[]} on @param {Path} path */
export function setControl(all, on, path) {
  return all.map((number) => {
    const flip = () =>
      put(
        path,
        all.filter((each) => on.includes(each) !== (each === number)),
      );
    return button(`${number}`, flip, {
      class: "bit",
      "aria-label": `${path.join(" ")} ${number}`,
      "aria-pressed": on.includes(number),
    });
  });
}
