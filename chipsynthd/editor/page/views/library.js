// The list of presets, to search, to hear and to start from.

import { focusSoon, showTop } from "../attention.js";
import { button, h, inputOf, memo, rove, select } from "../dom.js";
import { change, choose } from "../editing.js";
import { tap } from "../playing.js";
import { state, toggle, update } from "../state.js";

const ORIGINS = { own: "This bank", other: "Your other banks", factory: "Factory" };
const shownList = memo(list);

/** @param {Description} description */
export function library({ engines }) {
  const ids = ["", ...Object.keys(engines)];
  const titles = ["All engines", ...Object.values(engines)];
  const isAdding = state.open.has("new");
  return h(
    "nav.library",
    { "aria-label": "Presets", inert: !state.isConnected || state.errors.length > 0 },
    h("input", {
      type: "search",
      placeholder: "Search presets",
      "aria-label": "Search presets",
      value: state.search,
      oninput: (/** @type {Event} */ event) => update({ search: inputOf(event).value }),
      onkeydown: enterResults,
    }),
    h(
      "div.filters",
      {},
      select("Engine", titles, ids.indexOf(state.engine), (at) => update({ engine: ids[at] })),
      button("New", () => toggle("new"), { "aria-expanded": isAdding }),
    ),
    isAdding && h("div.menu", {}, Object.entries(engines).map(newButtons)),
    shownList(state.presets, state.search, state.engine, state.name),
  );
}

/** @param {KeyboardEvent} event */
function enterResults(event) {
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  setTimeout(() => {
    const first = document.querySelector(".list button"); // once what was typed has been drawn
    if (!(first instanceof HTMLElement)) return;
    first.focus();
    first.click();
  });
}

/** @param {Listed} preset @param {string} search @param {string} engine */
function matches({ name, description, is_kit }, search, engine) {
  const text = `${name} ${description} ${is_kit ? "kit" : ""}`.toLowerCase();
  const words = search.toLowerCase().split(/\s+/);
  return name.startsWith(engine) && words.every((word) => text.includes(word));
}

/** Ends a search that would hide a preset that has just been opened, made or renamed. */
export function unfilter(/** @type {string} */ name) {
  const preset = state.presets.find((each) => each.name === name);
  if (preset && !matches(preset, state.search, "")) state.search = "";
  if (!name.startsWith(state.engine)) state.engine = "";
}

/** @param {[string, string]} entry */
function newButtons([engine, title]) {
  const add = async (/** @type {boolean} */ isKit) => {
    toggle("new");
    await change({ kind: "new", engine, is_kit: isKit });
    showTop();
    focusSoon("#name");
  };
  return h(
    "div",
    {},
    button(title, () => add(false), { "aria-label": `New ${title} sound` }),
    button("Kit", () => add(true), { "aria-label": `New ${title} kit` }),
  );
}

/** @param {Listed[]} presets @param {string} search @param {string} engine @param {string | null} chosen */
function list(presets, search, engine, chosen) {
  const found = presets.filter((each) => matches(each, search, engine));
  const stop = found.find(({ name }) => name === chosen) ?? found[0];
  const isNew = !presets.some(({ origin }) => origin === "own");
  const groups = Object.entries(ORIGINS).flatMap(([origin, title]) => {
    const rows = found.filter((each) => each.origin === origin).map((e) => row(e, e === stop));
    if (origin === "own" && isNew) {
      return [
        h("h3", {}, title),
        h("p.hint", {}, "Empty so far. Press New, or change a sound below."),
      ];
    }
    return rows.length ? [h("h3", {}, title, h("span", {}, `${rows.length}`)), ...rows] : [];
  });
  const onkeydown = (/** @type {KeyboardEvent} */ event) => rove(event)?.click();
  return h("div.list", { onkeydown }, groups, !found.length && h("p.hint", {}, "Nothing matches."));
}

/** @param {Listed} preset @param {boolean} isTabStop */
function row({ name, description, is_kit }, isTabStop) {
  const [engine, ...rest] = name.split("/");
  const hear = () => choose(name).then(() => state.name === name && tap(state.preset?.key));
  const label = [h("span", {}, rest.join("/")), h("small", {}, is_kit ? `${engine} kit` : engine)];
  return button(label, hear, {
    key: name,
    title: description,
    "aria-label": name,
    "aria-current": name === state.name ? "true" : null,
    tabindex: isTabStop ? 0 : -1,
  });
}
