// Views describe elements with `h`, and `render` brings the page into line with them. Elements
// stay in place, so that focus and drags outlast a redraw. Text only ever becomes a text node.

/** @typedef {Record<string, Data>} Props */
/** @typedef {{tag: string, props: Props, children: (View | string)[]}} View */
/** @typedef {View | string | false | null | undefined} Part */
/** @typedef {Part | Part[]} Child */

const SVG_TAGS = new Set(["svg", "path"]);
/** @type {WeakMap<Node, View>} */
const shown = new WeakMap();
/** Fields with typing that has not been entered yet. @type {WeakSet<EventTarget>} */
const typedIn = new WeakSet();

addEventListener(
  "input",
  ({ target }) => target instanceof HTMLInputElement && typedIn.add(target),
);
for (const name of ["change", "focusout"]) {
  addEventListener(name, ({ target }) => target && typedIn.delete(target), true);
}

/**
 * @param {string} selector a tag and its classes, as in "div.row.dim"
 * @param {Props} [props] attributes, `on…` handlers, `style`, and `key` to tell siblings apart.
 *   With no `key` the first class does that, so an element whose first class changes needs one
 * @param {Child[]} children
 * @returns {View}
 */
export function h(selector, props = {}, ...children) {
  const [tag = "div", ...classes] = selector.split(".");
  const names = [...classes, props.class].filter(Boolean).join(" ");
  return { tag, props: { ...props, class: names || null }, children: present(children) };
}

/** @param {Child[]} children */
function present(children) {
  return /** @type {(View | string)[]} */ (children.flat().filter(Boolean));
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 * @param {boolean} isBusy an edit is on its way, so the focused control is ahead of its view
 */
export function render(parent, children, isBusy) {
  const views = present(children);
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of parent.childNodes) {
    const kind = kindOf(shown.get(node) ?? "");
    if (!spare.get(kind)?.push(node)) spare.set(kind, [node]);
  }
  const nodes = views.map((view) => spare.get(kindOf(view))?.shift() ?? create(view));
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  views.forEach((view, index) => {
    const node = /** @type {ChildNode} */ (nodes[index]);
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (typeof view !== "string") update(/** @type {HTMLElement} */ (node), view, isBusy);
    else if (node.nodeValue !== view) node.nodeValue = view;
  });
}

/** @param {View | string} view */
function kindOf(view) {
  if (typeof view === "string") return "";
  return `${view.tag} ${view.props.key ?? view.props.class?.split(" ")[0]}`;
}

/** @param {View | string} view */
function create(view) {
  if (typeof view === "string") return new Text();
  return SVG_TAGS.has(view.tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", view.tag)
    : document.createElement(view.tag);
}

/** @param {HTMLElement} element @param {View} view @param {boolean} isBusy */
function update(element, view, isBusy) {
  const old = shown.get(element);
  if (old === view) return;
  const { key, value, checked, ...props } = view.props;
  for (const name of Object.keys({ ...old?.props, ...props })) {
    const isOwn = name === "key" || name === "value" || name === "checked";
    if (!isOwn && props[name] !== old?.props[name]) set(element, name, props[name]);
  }
  shown.set(element, view);
  render(element, view.children, isBusy);
  const input = /** @type {HTMLInputElement} */ (element);
  const isAhead = typedIn.has(input) || (isBusy && input === document.activeElement);
  if (isAhead && view.tag !== "textarea") return;
  if (value !== undefined && (!old || input.value !== String(value))) input.value = value;
  if (checked !== undefined) input.checked = checked;
}

/** @param {HTMLElement} element @param {string} name @param {Data} value */
function set(element, name, value) {
  if (name.startsWith("on")) {
    Reflect.set(element, name, value);
  } else if (name === "style") {
    for (const each in value) element.style.setProperty(each, value[each]);
  } else if (value == null || (value === false && !name.startsWith("aria-"))) {
    element.removeAttribute(name);
  } else {
    element.setAttribute(name, value);
  }
}

/**
 * A large view that is made, and drawn, only when one of its arguments has changed.
 * @template {unknown[]} Arguments
 * @param {(...values: Arguments) => View} make
 */
export function memo(make) {
  /** @type {{values: Arguments, view: View} | undefined} */
  let last;
  return (/** @type {Arguments} */ ...values) => {
    if (!last || values.some((value, index) => value !== last?.values[index])) {
      last = { values, view: make(...values) };
    }
    return last.view;
  };
}

/** @param {Child} label @param {(event: MouseEvent) => void} onclick @param {Props} [props] */
export function button(label, onclick, props = {}) {
  return h("button", { type: "button", onclick, ...props }, label);
}

/**
 * @param {string} label
 * @param {string[]} choices
 * @param {number} chosen
 * @param {(index: number) => void} choose
 */
export function select(label, choices, chosen, choose) {
  const onchange = (/** @type {Event} */ event) => choose(Number(inputOf(event).value));
  const options = choices.map((text, value) => h("option", { value }, text));
  return h("select", { "aria-label": label, value: chosen, onchange }, options);
}

/** @param {Event} event */
export function inputOf(event) {
  return /** @type {HTMLInputElement} */ (event.currentTarget);
}

/** Text in which `backticks` mark names. @param {string} text */
export function prose(text) {
  const plain = text.replace(/\[(.*?)\]\(\w+\.md.*?\)/g, "$1");
  return plain.split("`").map((part, index) => (index % 2 ? h("code", {}, part) : part));
}

/** For a group that is one tab stop: the arrow keys move among its buttons, and by rows in a grid. */
export function rove(/** @type {KeyboardEvent} */ event) {
  const buttons = [...inputOf(event).querySelectorAll("button")];
  const at = buttons.indexOf(/** @type {HTMLButtonElement} */ (event.target));
  const row = getComputedStyle(inputOf(event)).gridTemplateColumns.split(" ").length;
  /** @type {Record<string, number>} */
  const moves = { ArrowLeft: at - 1, ArrowUp: at - row, ArrowRight: at + 1, ArrowDown: at + row };
  const next = buttons[{ ...moves, Home: 0, End: buttons.length - 1 }[event.key] ?? -1];
  if (next) event.preventDefault();
  next?.focus();
  return next;
}

/** @param {number} share from 0 to 1 */
export const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
