// Waves as pictures. Choosing one gives it to the preset, and plays it.

import { button, h, rove, select } from "../dom.js";
import { change } from "../editing.js";
import { refusalAt } from "../form/controls.js";
import { tap } from "../playing.js";
import { Fetched } from "../server.js";
import { state, update } from "../state.js";
import { fittedTrace } from "./traces.js";

/** How many octaves above the note a wave's power lies, on average. */
const BRIGHTNESSES = [
  { label: "Any", low: 0, high: Infinity },
  { label: "Dark", low: 0, high: 0.3 },
  { label: "Mellow", low: 0.3, high: 1 },
  { label: "Bright", low: 1, high: 2 },
  { label: "Harsh", low: 2, high: Infinity },
];
const PAGE_WAVES = 60;

const narrowed = () => ({
  period: 0,
  length: 0,
  brightness: 0,
  count: PAGE_WAVES,
  fetched: /** @type {Fetched<Gallery>} */ (new Fetched("gallery")),
});
/** @type {Record<string, ReturnType<narrowed>>} */
const galleries = { lynx: narrowed(), bm1: narrowed() };

/** @param {Preset} preset */
export function hasGallery({ engine, is_kit, data }) {
  return engine in galleries && !is_kit && !data.sample && !data.drum;
}

/** @param {Preset} preset */
export function gallery(preset) {
  const own = galleries[preset.engine] ?? narrowed();
  own.fetched.follow({ period: own.period }, preset.data.volume);
  const { value, error } = own.fetched;
  if (!value) return h("p.hint", {}, error || "Working out the waves…");
  /** @param {Partial<typeof own>} choice */
  const narrow = (choice) => {
    Object.assign(own, { count: PAGE_WAVES }, "period" in choice && { length: 0 }, choice);
    update();
  };
  /** @param {string} label @param {string[]} choices @param {"period" | "length" | "brightness"} key */
  const filter = (label, choices, key) => {
    const choose = (/** @type {number} */ at) => narrow({ [key]: at });
    return h("label", {}, label, select(label, choices, own[key], choose));
  };
  const { low = 0, high = 0 } = BRIGHTNESSES[own.brightness] ?? {};
  const lengths = [
    "Any",
    ...new Set(value.waves.flatMap(({ steps }) => (steps ? `${steps}` : []))),
  ];
  const waves = value.waves
    .filter(({ brightness }) => low <= brightness && brightness < high)
    .filter(({ steps }) => !own.length || `${steps}` === lengths[own.length]);
  const shown = waves.slice(0, own.count);
  const stop = shown.find((wave) => isInUse(wave, preset)) ?? shown[0];
  const labels = BRIGHTNESSES.map(({ label }) => label);
  return h(
    "section.card.gallery",
    { "data-help": "Choose a wave to give it to this preset and hear it. Undo takes it back." },
    h(
      "div.tools",
      {},
      filter("Period", value.periods, "period"),
      lengths.length > 1 && filter("Steps", lengths, "length"),
      filter("Brightness", labels, "brightness"),
      h("output.gap", {}, `${waves.length} waves`),
    ),
    h("p.hint", {}, value.remark),
    refusalAt("gallery"),
    h(
      "div.waves",
      { onkeydown: rove },
      shown.map((wave) => tile(wave, preset, wave === stop)),
    ),
    waves.length > own.count &&
      button("Show more", () => narrow({ count: own.count + PAGE_WAVES })),
  );
}

/** @param {Wave} wave @param {Preset} preset */
function isInUse({ settings }, { data }) {
  const present = { taps: [0], seed: 0, integrate: false, patch: ["reset_all"], ...data };
  return Object.entries(settings).every(([key, value]) => `${present[key]}` === `${value}`);
}

/** @param {Wave} wave @param {Preset} preset @param {boolean} isTabStop */
function tile(wave, preset, isTabStop) {
  const { taps, seed } = wave.settings;
  const detail = taps && `taps ${taps.join(" ")}${seed ? ` · seed ${seed}` : ""}`;
  const choose = async () => {
    const key = state.key;
    const needed = Object.entries(wave.settings).filter(
      ([name, value]) => value || name in preset.data,
    );
    await change(
      { kind: "put", values: needed.map(([name, value]) => [[name], value]) },
      "gallery",
    );
    tap(key);
  };
  const picture = h("div.screen", {}, fittedTrace(wave.levels, wave.steps ? "stairs" : "line"));
  return button([picture, h("span", {}, wave.label), detail && h("small", {}, detail)], choose, {
    class: "wave",
    title: detail,
    "aria-pressed": isInUse(wave, preset),
    tabindex: isTabStop ? 0 : -1,
  });
}
