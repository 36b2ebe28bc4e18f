// A kit, as a row of keys. The one that was played last shows its settings.

import { button, h, rove } from "../dom.js";
import { choose, put } from "../editing.js";
import { refusalAt, textControl } from "../form/controls.js";
import { fieldRows, fieldsOf } from "../form/fields.js";
import { optionsOf } from "../form/shapes.js";
import { isBlack, KEYS, noteName, playable } from "../playing.js";
import { state, update } from "../state.js";

/** @param {FieldsShape} shape @param {Preset} preset */
export function kit(shape, preset) {
  const field = /** @type {Field} */ (shape.fields.find(({ name }) => name === "keys"));
  const keyShape = fieldsOf(/** @type {MapShape} */ (optionsOf(field.shape)[0]).item);
  const path = ["keys", `${state.key}`];
  const [data, hit] = [preset.data.keys?.[state.key], preset.hits[state.key]];
  const pads = Array.from({ length: KEYS }, (_, key) => pad(key, preset.hits[key]));
  const empty = [
    h("p.hint", {}, "This key is silent. Name a preset for it to play."),
    h("div.value", {}, textControl(true, "", [...path, "preset"])),
    refusalAt(`${path.join("/")}/preset`),
  ];
  return h(
    "section.card.kit",
    { "data-help": field.doc },
    h("h2", {}, "Keys", h("small", {}, `${Object.keys(preset.hits).length} in use`)),
    h("div.pads", { role: "group", "aria-label": "Keys of the kit", onkeydown: rove }, pads),
    h(
      "div.tools",
      {},
      h("h2.gap", {}, `Key ${noteName(state.key)}`, h("small", {}, `${state.key}`)),
      hit && button("Open its sound", () => choose(hit)),
      hit && button("Clear the key", () => put(path, null)),
    ),
    refusalAt(path.join("/")),
    data ? fieldRows(keyShape, data, path) : empty,
  );
}

/** @param {number} key @param {string | undefined} hit */
function pad(key, hit) {
  const classes = [isBlack(key) && "black", hit && "used", state.held.has(key) && "down"];
  return h(
    "button.pad",
    {
      ...playable(key),
      type: "button",
      class: classes.filter(Boolean).join(" "),
      "aria-label": `${noteName(key)}: ${hit ?? "silent"}`,
      "aria-current": key === state.key ? "true" : null,
      title: hit,
      tabindex: key === state.key ? 0 : -1,
      onfocus: () => update({ key }),
    },
    h("span", {}, hit?.replace(/^\w+\//, "")),
    h("small", {}, noteName(key)),
  );
}
