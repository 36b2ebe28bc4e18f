// Reading the description of the fields.

import { noteName } from "../playing.js";
import { state } from "../state.js";

const MOST_CHOICES = 12;

/** @param {number} place @returns {Shape[]} */
export function optionsOf(place) {
  const options = state.description?.shapes[place] ?? [];
  const isPitch = options[0]?.kind === "note"; // a note or any number, which one control serves
  return isPitch ? options.slice(0, 1) : options;
}

/** The whole numbers that a shape allows, if it has several small ranges and nothing else. */
export function fewNumbers(/** @type {number} */ place, fewestRanges = 2) {
  const options = optionsOf(place);
  const numbers = [];
  for (const option of options) {
    if (option.kind !== "int" || option.high - option.low > MOST_CHOICES) return null;
    for (let number = option.low; number <= option.high; number++) numbers.push(number);
  }
  return options.length >= fewestRanges ? numbers : null;
}

/** The alternative that this value is. @param {number} place @param {Data} value */
export function shapeOf(place, value) {
  const scores = optionsOf(place).map((option) => fit(option, value));
  return /** @type {Shape} */ (optionsOf(place)[scores.indexOf(Math.max(...scores))]);
}

/** @param {Shape} shape @param {Data} value */
function fit(shape, value) {
  if (Array.isArray(value)) return Number(shape.kind === "listof");
  if (shape.kind === "fieldset" && typeof value === "object") {
    return 1 + shape.fields.filter(({ name }) => name in value).length;
  }
  if (shape.kind === "choice") return Number(shape.words.includes(value));
  return Number(shape.kind !== "listof" && typeof shape.start === typeof value);
}

/** The forms that a value can take. Each word is one. @param {number} place */
export function formsOf(place) {
  return optionsOf(place).flatMap((shape) => {
    const isWord = shape.kind === "choice";
    /** @type {Data[]} */
    const starts = isWord ? shape.words : [shape.start];
    return starts.map((start) => ({ shape, label: isWord ? start : nameOf(shape), start, isWord }));
  });
}

/** @param {Shape} shape */
function nameOf(shape) {
  if (shape.kind === "listof") return "soft, hard";
  if (shape.kind !== "fieldset") return "value";
  if (shape.fields.some(({ name }) => name === "wait")) return "step";
  return shape.fields[0]?.name ?? "";
}

/** A list or a mapping in one short line. @param {Data} value @param {Path} path @returns {string} */
export function summary(value, path) {
  if (path.at(-1) === "key_range") return value.map(noteName).join(" to ");
  return brief(value) || "None";
}

/** @param {Data} value @returns {string} */
function brief(value) {
  if (typeof value !== "object") return `${value}`;
  if (!Array.isArray(value)) {
    return Object.entries(value)
      .map(([key, each]) =>
        key === "steps" && Array.isArray(each) ? brief(each) : `${key} ${brief(each)}`,
      )
      .join(" · ");
  }
  if (value.every((each) => typeof each !== "object")) return value.join(", ");
  return `${value.length} ${value.length === 1 ? "step" : "steps"}`;
}
