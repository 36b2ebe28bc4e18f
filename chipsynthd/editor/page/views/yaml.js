// The bank's text, to read and to type in, with each error on its line.

import { button, h, inputOf, prose } from "../dom.js";
import { type } from "../editing.js";
import { state, toggle } from "../state.js";

let revealed = "";

const area = () => /** @type {HTMLTextAreaElement | null} */ (document.getElementById("yaml"));

export function yamlPanel() {
  const { errors, warnings, preset } = state;
  const foreign = !errors.length && preset?.yaml;
  const isForeign = !!foreign && !state.open.has("own yaml");
  const text = isForeign ? foreign : state.text;
  const flip = () => toggle("own yaml");
  const lines = text.split("\n");
  const columns = lines.reduce((most, line) => Math.max(most, line.length), 0);
  const own = !errors.length && preset?.lines;
  const problems = errors.length ? errors : warnings;
  const kind = errors.length ? "error" : "warning";
  return h(
    "section.yaml",
    { "aria-label": "YAML" },
    h(
      "div.tools",
      {},
      h("h2.gap", {}, "YAML", h("small", {}, isForeign ? "read only" : state.description?.file)),
      foreign && button(isForeign ? "Show my bank" : "Show this preset", flip),
    ),
    h(
      "div.source",
      {},
      h(
        "div.sheet",
        { style: { "--lines": lines.length, "--columns": columns } },
        own && band("own", ...own),
        !isForeign && problems.map((each, at) => mark(each, problems[at - 1], kind, lines)),
        h("pre.numbers", { "aria-hidden": true }, lines.map((_, at) => at + 1).join("\n")),
        h("textarea", {
          id: "yaml",
          "aria-label": "The bank's YAML",
          "aria-invalid": errors.length > 0,
          readonly: isForeign,
          wrap: "off",
          spellcheck: "false",
          value: text,
          oninput: (/** @type {Event} */ event) => type(inputOf(event).value),
          onkeydown: keepIndent,
        }),
      ),
    ),
    h("div.problems", { class: kind, role: "status" }, problems.map(problem)),
  );
}

/** @param {string} kind @param {number} first @param {number} last @param {import("../dom.js").Part} [note] */
function band(kind, first, last, note) {
  const style = { "--first": first - 1, "--count": last - first + 1 };
  return h(`div.band.${kind}`, { style, "aria-hidden": true }, note);
}

/**
 * A line's first problem is written after it.
 * @param {Problem} problem
 * @param {Problem | undefined} before
 * @param {string} kind
 * @param {string[]} lines
 */
function mark({ text, line }, before, kind, lines) {
  if (line === null || line === before?.line) return null;
  const style = { "--column": lines[line - 1]?.length ?? 0 };
  return band(kind, line, line, h("span", { style }, text));
}

/** @param {Problem} problem */
function problem({ text, line }) {
  const label = [line !== null && h("b", {}, `Line ${line} `), ...prose(text)];
  return button(label, () => line !== null && goTo(line));
}

/** @param {number} line */
function goTo(line) {
  const at = state.text.split("\n", line).join("\n").length;
  area()?.focus({ preventScroll: true });
  area()?.setSelectionRange(at, at);
  scrollTo(line);
}

/** @param {number} line */
function scrollTo(line) {
  const source = area()?.closest(".source");
  if (!source) return;
  const height = Number.parseFloat(getComputedStyle(source).lineHeight);
  source.scrollTo(0, (line - 2) * height);
}

/** @param {KeyboardEvent} event */
function keepIndent(event) {
  const field = area();
  if (event.key !== "Enter" || event.isComposing || !field || field.readOnly) return;
  const { selectionStart, selectionEnd, value } = field;
  const line = value.slice(0, selectionStart).split("\n").at(-1) ?? "";
  event.preventDefault();
  field.setRangeText(`\n${line.match(/^[ \t]*/)}`, selectionStart, selectionEnd, "end");
  field.blur(); // focusing it again brings the caret into view
  field.focus();
  type(field.value);
}

/** Scrolls to the first error or to the chosen preset, unless someone is typing. */
export function revealInYaml() {
  const line = state.errors[0]?.line ?? state.preset?.lines?.[0] ?? 1;
  const place = `${state.preset?.name} ${line}`;
  if (place !== revealed && document.activeElement !== area()) scrollTo(line);
  revealed = place;
}
