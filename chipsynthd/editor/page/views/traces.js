// Lines through lists of numbers.

import { h } from "../dom.js";

/**
 * @param {number[]} values
 * @param {number} low
 * @param {number} high
 * @param {"line" | "stairs" | "area"} style
 */
export function trace(values, low, high, style) {
  const y = (/** @type {number} */ value) =>
    Math.min((high - value) / (high - low || 1), 1).toFixed(3);
  const steps = values.map((value, x) =>
    style === "stairs" ? `V${y(value)}H${x + 1}` : `L${x} ${y(value)}`,
  );
  const d = `M0 ${y(values[0] ?? low)}${steps.join("")}`;
  const width = Math.max(values.length - (style === "stairs" ? 0 : 1), 1);
  return h(
    "svg",
    { viewBox: `0 0 ${width} 1`, preserveAspectRatio: "none", "aria-hidden": true },
    style === "area" && h("path.area", { d: `${d}V1H0Z` }),
    h("path.line", { d }),
  );
}

/** As tall as its box. @param {number[]} values @param {"line" | "stairs"} style */
export function fittedTrace(values, style) {
  return trace(values, Math.min(...values), Math.max(...values), style);
}
