// The waveform, the envelope and the spectrum of a note that the real core has rendered.

import { clamp, h, percent } from "../dom.js";
import { noteName, trial } from "../playing.js";
import { Fetched } from "../server.js";
import { state } from "../state.js";
import { duration } from "./axes.js";
import { fittedTrace, trace } from "./traces.js";

const HELD_SECONDS = /** @type {const} */ ([0.6, 4]);
const SPECTRUM_DB = /** @type {const} */ ([-90, -6]);
const HEADROOM = 1.25; // for the label of key-up
const SILENT_DB = -90;
const MARKED_HZ = { 100: "100", 1000: "1k", 10000: "10k" };

/** @type {Fetched<Pictures>} */
const pictures = new Fetched("measure");

/** @param {Preset} preset */
export function scope(preset) {
  const ticks = Math.max(0, ...preset.graphs.map((graph) => graph.held_ticks));
  const seconds = clamp((1.25 * ticks) / (preset.tick_hz ?? 1), ...HELD_SECONDS);
  if (!state.isOnMachine) pictures.follow({ key: state.key, seconds }, preset);
  const take = state.isOnMachine ? trial.value?.pictures : pictures.value;
  const isHeard = take && take.peak_db > SILENT_DB;
  const excuse =
    (state.isOnMachine ? trial : pictures).error ||
    (take ? `${noteName(state.key)} is silent.` : "");
  return h(
    "section.scope",
    { "aria-label": "The rendered sound" },
    isHeard ? [waveform(take), envelope(take), spectrum(take)] : h("p.hint", {}, excuse),
  );
}

/** @param {string} title @param {string} detail @param {import("../dom.js").Child[]} parts */
function figure(title, detail, ...parts) {
  return h(
    "figure",
    { class: title.toLowerCase() },
    h("figcaption", {}, title, h("small", {}, detail)),
    h("div.screen", {}, ...parts),
  );
}

/** @param {number} share @param {string} text */
function marker(share, text) {
  return h("span.marker", { style: { left: percent(share) } }, text);
}

/** @param {Pictures} take */
function waveform({ wave, hz, wave_seconds }) {
  const pitch = hz ? `${hz} Hz` : "no clear pitch";
  const detail = `${noteName(state.key)} · ${pitch} · ${duration(wave_seconds)}`;
  return figure("Waveform", detail, fittedTrace(wave, "line"));
}

/** @param {Pictures} take */
function envelope({ envelope, seconds, held_seconds, peak_db }) {
  return figure(
    "Envelope",
    `peak ${peak_db} dB · ${duration(seconds)}`,
    held_seconds < seconds && marker(held_seconds / seconds, "key-up"),
    trace(envelope, 0, HEADROOM * Math.max(...envelope), "area"),
  );
}

/** @param {Pictures} take */
function spectrum({ spectrum, spectrum_hz: [low, high] }) {
  const markers = Object.entries(MARKED_HZ).map(([hz, text]) =>
    marker(Math.log(Number(hz) / low) / Math.log(high / low), text),
  );
  const detail = `Hz · ${SPECTRUM_DB.join(" to ")} dB`;
  return figure("Spectrum", detail, markers, trace(spectrum, ...SPECTRUM_DB, "area"));
}
