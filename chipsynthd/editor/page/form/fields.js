// A form for any value, made from the description of its shape.

import { focusSoon } from "../attention.js";
import { button, h, select } from "../dom.js";
import { put } from "../editing.js";
import { state, toggle } from "../state.js";
import {
  choiceControl,
  labelOf,
  numberControl,
  refusalAt,
  setControl,
  switchControl,
  textControl,
} from "./controls.js";
import { fewNumbers, formsOf, optionsOf, shapeOf, summary } from "./shapes.js";

/** @typedef {import("../dom.js").Part} Part */
/** What goes beside a label, and what goes under it. @typedef {{beside: Part[], under?: Part[]}} Control */

const MOST_ROWS = 100;

/** @param {number | undefined} place */
export function fieldsOf(place) {
  return /** @type {FieldsShape} */ (optionsOf(place ?? 0)[0]);
}

/**
 * A row for each field that has a value or a default, and then a button for each of the others.
 * @param {FieldsShape} shape
 * @param {Data} data
 * @param {Path} path
 * @param {string[]} [inherited]
 * @returns {Part[]}
 */
export function fieldRows(shape, data, path, inherited = []) {
  /** @type {Part[]} */
  const rows = [];
  /** @type {Field[]} */
  const spare = [];
  for (const field of shape.fields) {
    const value = data[field.name] ?? shownDefault(field, path);
    if (value === null) spare.push(field);
    else rows.push(fieldRow(field, value, [...path, field.name], field.name in data, inherited));
  }
  const refusals = spare.map(({ name }) => refusalAt([...path, name].join("/")));
  return [...rows, spare.length > 0 && adders(shape, spare, data, path), ...refusals];
}

/** @param {Field} field @param {Path} path */
function shownDefault(field, path) {
  const { kind } = optionsOf(field.shape)[0] ?? {};
  if (kind === "text" || kind === "name") return "";
  const isSteps = kind === "listof" && field.default?.length === 0;
  return isSteps && path.length ? null : field.default;
}

/** @param {Field} field @param {Data} value @param {Path} path @param {boolean} isSet @param {string[]} inherited */
function fieldRow(field, value, path, isSet, inherited) {
  const isInherited = inherited.includes(field.name);
  const label = h("span.label", {}, field.name, isInherited && h("small", {}, "inherited"));
  const props = {
    key: field.name,
    class: !isSet && "unset",
    "data-help": `\`${field.name}\` ${field.doc}`,
  };
  return row(label, control(field.shape, value, path), path, isSet && !field.required, props);
}

/** @param {Part} label @param {Control} control @param {Path} path @param {boolean} isRemovable */
function row(label, { beside, under }, path, isRemovable, props = {}) {
  const remove = button("×", () => put(path, null), {
    class: "remove",
    "aria-label": `Remove ${labelOf(path)}`,
    title: "Remove",
    disabled: !isRemovable,
  });
  return h(
    "div.field",
    props,
    h("div.row", {}, label, h("div.value", {}, beside), remove),
    refusalAt(path.join("/"), !under),
    under && h("div.under", {}, under),
  );
}

/** Deep in a preset they are folded away. @param {FieldsShape} shape @param {Field[]} fields @param {Data} data @param {Path} path */
function adders({ rivals }, fields, data, path) {
  const fold = `${path} add`;
  const isFolded = path.length > 1 && fields.length > 3;
  const buttons = fields.map(({ name, doc, start }) => {
    const groups = rivals.filter((group) => group.includes(name));
    const ousted = groups.flat().filter((rival) => rival in data);
    const warning = ousted.length ? ` Adding it removes \`${ousted.join("`, `")}\`.` : "";
    const add = async () => {
      state.open.delete(fold);
      state.open.add([...path, name].join("/"));
      await put([...path, name], start);
      focusSoon(`[aria-label^="${CSS.escape(labelOf([...path, name]))}"]`);
    };
    const label = `Add ${labelOf([...path, name])}`;
    return button(`+ ${name}`, add, {
      key: name,
      "aria-label": label,
      "data-help": `\`${name}\` ${doc}${warning}`,
    });
  });
  const isOpen = state.open.has(fold);
  const more = { key: "+", "aria-label": `Add to ${labelOf(path)}`, "aria-expanded": isOpen };
  return h(
    "div.adders",
    {},
    isFolded && button(isOpen ? "Fewer" : "More…", () => toggle(fold), more),
    (!isFolded || isOpen) && buttons,
  );
}

/** With a choice of form first, where it can take several. @param {number} place @param {Data} value @param {Path} path @returns {Control} */
function control(place, value, path) {
  const few = fewNumbers(place);
  if (few) return { beside: [choiceControl(few, value, path)] };
  const shape = shapeOf(place, value);
  const forms = formsOf(place);
  const at = forms.findIndex(
    (form) => form.shape === shape && (!form.isWord || form.start === value),
  );
  const labels = forms.map((form) => form.label);
  const isWord = shape.kind === "choice";
  const label = isWord ? labelOf(path) : `Form of ${labelOf(path)}`;
  const chooser = select(label, labels, at, (to) => put(path, forms[to]?.start));
  const { beside, under } = isWord
    ? { beside: [], under: undefined }
    : plainControl(shape, value, path);
  return { beside: [(isWord || forms.length > 1) && chooser, ...beside], under };
}

/** @param {Shape} shape @param {Data} value @param {Path} path @returns {Control} */
function plainControl(shape, value, path) {
  switch (shape.kind) {
    case "int":
    case "real":
    case "note":
      return { beside: numberControl(shape, value, path) };
    case "bool":
      return { beside: [switchControl(value, path)] };
    case "fieldset":
      return folded(shape, value, path, () => fieldRows(shape, value, path));
    case "mapof":
      return folded(shape, value, path, () => mapRows(shape, value, path));
    case "listof": {
      const few = fewNumbers(shape.item);
      if (few) return { beside: setControl(few, value, path) };
      return folded(shape, value, path, () => listRows(shape, value, path));
    }
    default:
      return { beside: [textControl(shape.kind === "name", value, path)] };
  }
}

/**
 * @param {Shape} shape
 * @param {Data} value
 * @param {Path} path
 * @param {() => Part[]} rows
 * @returns {Control}
 */
function folded(shape, value, path, rows) {
  const fold = path.join("/");
  const isOpen = state.open.has(fold);
  const sole = isOpen ? null : soleControl(shape, value, path);
  const props = { class: "fold", "aria-label": labelOf(path), "aria-expanded": isOpen };
  const opener = button(!sole && h("span", {}, summary(value, path)), () => toggle(fold), props);
  return { beside: [opener, ...(sole ?? [])], under: isOpen ? rows() : undefined };
}

/**
 * A list or a sequence of one plain value needs no unfolding to be changed.
 * @param {Shape} shape
 * @param {Data} value
 * @param {Path} path
 * @returns {Part[] | null}
 */
function soleControl(shape, value, path) {
  if (shape.kind === "fieldset" && `${Object.keys(value)}` === "start") {
    const place = shape.fields[0]?.shape ?? 0;
    return soleControl(shapeOf(place, value.start), value.start, [...path, "start"]);
  }
  if (shape.kind !== "listof" || value.length !== 1 || typeof value[0] === "object") return null;
  const item = shapeOf(shape.item, value[0]);
  if (item.kind === "choice") return [choiceControl(item.words, value[0], [...path, 0])];
  return plainControl(item, value[0], [...path, 0]).beside;
}

/** @param {ListShape} shape @param {Data[]} items @param {Path} path @returns {Part[]} */
function listRows(shape, items, path) {
  const rows = items.slice(0, MOST_ROWS).map((item, index) => {
    const moved = items.toSpliced(index - 1, 2, item, items[index - 1]);
    const up = button("↑", () => put(path, moved), {
      class: "remove",
      "aria-label": `Move ${labelOf([...path, index])} up`,
      title: "Move up",
      disabled: index === 0,
    });
    const label = h("span.label.place", {}, `${index + 1}`, shape.high !== shape.low && up);
    const own = [...path, index];
    return row(label, control(shape.item, item, own), own, items.length > shape.low);
  });
  const add = () => {
    state.open.add([...path, items.length].join("/"));
    put(path, [...items, shape.start[0] === "" ? "nop" : shape.start[0]]);
  };
  const isFull = items.length >= Math.min(shape.high ?? MOST_ROWS, MOST_ROWS);
  return [
    ...rows,
    items.length > MOST_ROWS && h("p.hint", {}, "The rest are in the YAML."),
    !isFull &&
      h("div.adders", {}, button("+ Add one", add, { "aria-label": `Add to ${labelOf(path)}` })),
  ];
}

/** @param {MapShape} shape @param {Data} data @param {Path} path @returns {Part[]} */
function mapRows(shape, data, path) {
  const [keys] = optionsOf(shape.key);
  const names = keys?.kind === "choice" ? keys.words : (fewNumbers(shape.key, 0) ?? []).map(String);
  const start = optionsOf(shape.item)[0]?.kind === "text" ? "nop" : 64;
  const fields = names.map((name) => ({
    name,
    doc: "",
    shape: shape.item,
    default: null,
    required: false,
    start,
  }));
  return fieldRows({ kind: "fieldset", fields, rivals: [], start: {} }, data, path);
}
