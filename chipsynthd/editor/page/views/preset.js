// The middle of the page: the chosen preset.

import { focusSoon, showTop } from "../attention.js";
import { button, h, inputOf, memo, prose } from "../dom.js";
import { change } from "../editing.js";
import { refusalAt } from "../form/controls.js";
import { fieldRows, fieldsOf } from "../form/fields.js";
import { state, update } from "../state.js";
import { gallery, hasGallery } from "./gallery.js";
import { graphs } from "./graph.js";
import { kit } from "./kit.js";
import { machine, machineSwitch } from "./machine.js";

const ABOUT = ["description", "extends", "bank", "program", "drum_program"];
const KNOBS = ["knobs", "controls"];
const WELCOME = "Point at a control, or tab to it, to read here what it does.";

/** For the fields that name a preset. */
const names = memo((/** @type {Listed[]} */ presets) => {
  const options = presets.map(({ name }) => h("option", { value: name }));
  return h("datalist", { id: "presets" }, options);
});

/** @param {Description} description @param {Preset} preset */
export function presetPanel(description, preset) {
  const isStale = state.errors.length > 0;
  const showsWaves = state.tab === "waves" && hasGallery(preset);
  return h(
    "section.preset",
    { "aria-label": "Preset" },
    isStale && h("p.stale", {}, "The YAML has errors. Mend them, or Undo, to go on here."),
    h(
      "div.controls",
      { inert: isStale || !state.isConnected },
      heading(description, preset),
      h("div.tabs", {}, tabs(preset, showsWaves), h("span.gap"), machineSwitch()),
      h(
        "div.scroll",
        {},
        state.isOnMachine && machine(preset),
        showsWaves ? gallery(preset) : sound(description, preset),
      ),
    ),
    h("p.help", {}, prose(state.help || WELCOME)),
    names(state.presets),
  );
}

/** @param {Description} description @param {Preset} preset */
function heading({ engines }, preset) {
  const rename = (/** @type {Event} */ event) =>
    change({ kind: "rename", text: inputOf(event).value }, "name");
  const act = async (/** @type {"copy" | "delete"} */ kind) => {
    await change({ kind }, "name");
    if (state.refusal) return;
    showTop();
    focusSoon(kind === "copy" ? "#name" : ".title button");
  };
  const numbers = `bank ${preset.numbers.bank}, program ${preset.numbers.program}`;
  const about = [engines[preset.engine], numbers, preset.data.description];
  return h(
    "div.heading",
    {},
    h(
      "div.title",
      {},
      h("span.engine", {}, `${preset.engine}/`),
      h("input", {
        id: "name",
        type: "text",
        "aria-label": "Name",
        "data-help": "Type here to rename it. Presets of this bank that use it follow.",
        spellcheck: "false",
        readonly: !preset.is_own,
        value: preset.name.slice(preset.engine.length + 1),
        style: { "--letters": `${preset.name.length - preset.engine.length}` },
        onchange: rename,
      }),
      button(preset.is_own ? "Copy" : "Start from this", () => act("copy"), {
        key: "copy",
        class: !preset.is_own && "primary",
        "data-help": "Makes a copy in this bank. Changing a preset of another bank does so too.",
      }),
      preset.is_own && button("Delete", () => act("delete")),
    ),
    h("p.hint", {}, about.filter(Boolean).join(" · ")),
    refusalAt("name"),
  );
}

/** @param {Preset} preset @param {boolean} showsWaves */
function tabs(preset, showsWaves) {
  const open = (/** @type {typeof state.tab} */ name) => {
    showTop();
    update({ tab: name, help: "" });
  };
  const tab = (/** @type {string} */ label, /** @type {typeof state.tab} */ name) =>
    button(label, () => open(name), {
      class: "tab",
      "aria-pressed": showsWaves === (name === "waves"),
    });
  return [
    tab(preset.is_kit ? "Kit" : "Sound", "sound"),
    hasGallery(preset) && tab("Waves", "waves"),
  ];
}

/** @param {Description} description @param {Preset} preset */
function sound(description, preset) {
  const shape = fieldsOf(preset.is_kit ? description.kit : description.presets[preset.engine]);
  /** @param {string} title @param {(name: string) => boolean} belongs */
  const group = (title, belongs) => {
    const fields = shape.fields
      .filter(({ name }) => belongs(name))
      .map((field) => ({ ...field, default: preset.numbers[field.name] ?? field.default }));
    const rows = fieldRows({ ...shape, fields }, preset.data, [], preset.inherited);
    return fields.length > 0 && h("section.card", { key: title }, h("h2", {}, title), rows);
  };
  const others = [...description.common, ...ABOUT, ...KNOBS, "keys"];
  return [
    ...(preset.is_kit ? [kit(shape, preset)] : graphs(preset)),
    group("Tone", (name) => !others.includes(name)),
    group("Playing", (name) => description.common.includes(name) && !ABOUT.includes(name)),
    group("Knobs", (name) => KNOBS.includes(name)),
    group("About", (name) => ABOUT.includes(name)),
  ];
}
