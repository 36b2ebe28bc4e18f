// Volume, pitch and other values over time, as points to drag.

import { focusSoon } from "../attention.js";
import { button, h, inputOf, percent, prose } from "../dom.js";
import { change } from "../editing.js";
import { refusalAt } from "../form/controls.js";
import { state, update } from "../state.js";
import { Axes, KEY_UP } from "./axes.js";

const HELP =
  "Drag a point, or move it with the arrow keys (Shift for larger steps). Page Up and Page Down," +
  " or comma and full stop, choose another. Double-click adds one, and Delete removes one.";
const ALWAYS_DRAWN = 2; // volume and pitch
const COARSE_TICKS = 10;
const NUDGE_PIXELS = 4; // a drag must go this far along an axis to change it
const SNAP_PIXELS = 6; // a new point this near to the time of another graph's takes that time

/** @type {{key: string, index: number} | null} */
let chosen = null;
/** The axes stand still meanwhile. @type {{key: string, index: number, axes: Axes, at: Point} | null} */
let dragged = null;

/** @param {Preset} preset */
export function graphs(preset) {
  const drawn = preset.graphs.filter(({ key }, at) => at < ALWAYS_DRAWN || key in preset.data);
  return drawn.map((graph) => {
    const axes = dragged?.key === graph.key ? dragged.axes : new Axes(graph, preset);
    return h(
      "section.card.graph",
      {
        key: graph.key,
        id: `graph-${graph.key}`,
        class: graph.title === "Volume" ? "volume" : "other",
        "data-help": HELP,
      },
      h("h2", {}, graph.title, h("small", {}, graph.unit), readout(graph, axes)),
      plot(graph, axes),
      tools(graph, axes),
      graph.repeats_from !== null && h("p.hint", {}, repeatRemark(graph)),
      refusalAt(`graph ${graph.key}`),
    );
  });
}

/** @param {Graph} graph @param {object | (() => object)} stroke @param {import("../editing.js").Gesture} [gesture] */
function draw({ key }, stroke, gesture) {
  const whole = () => ({
    kind: "draw",
    key,
    ...(typeof stroke === "function" ? stroke() : stroke),
  });
  return change(whole, `graph ${key}`, gesture);
}

/** @param {Graph} graph @param {Axes} axes */
function plot(graph, axes) {
  const drag = dragged?.key === graph.key ? dragged : null;
  const points = graph.points.map((point, at) => (at === drag?.index ? drag.at : point));
  const line = axes.line(points);
  const loops = graph.loops.map(({ start, end, is_released, passes }) => {
    const [left, right] = [axes.x(start, is_released), axes.x(end, is_released)];
    const style = { left: percent(left), width: percent(right - left) };
    return h("div.loop", { style }, passes === "forever" ? "Loop" : `Loop ×${passes}`);
  });
  const mark = (/** @type {number} */ value) =>
    h("span.level", { style: { top: percent(axes.y(value)) } }, `${value}`);
  const ondblclick = (/** @type {MouseEvent} */ event) => {
    if (event.target instanceof HTMLButtonElement) return;
    const box = inputOf(event).getBoundingClientRect();
    const x = (event.clientX - box.left) / box.width;
    const is_released = x > KEY_UP;
    const across = axes.ticksAcross(is_released);
    const wish = (is_released ? x - KEY_UP : x) * across;
    const others = state.preset?.graphs.flatMap((each) =>
      each.key === graph.key ? [] : each.points,
    );
    const near = nearest(others ?? [], wish, is_released)?.tick ?? Infinity;
    const ticks = Math.abs(near - wish) < (SNAP_PIXELS / box.width) * across ? near : wish;
    const value = axes.valueAt((event.clientY - box.top) / box.height, graph, event.altKey);
    addPoint(graph, ticks, value, is_released);
  };
  const places = axes.handles(points);
  const leaders = points.map((point, at) =>
    places[at] ? `M${axes.place(point)}L${places[at]}` : "",
  );
  return h(
    "div.plot",
    { ondblclick, style: { "--key-up": percent(KEY_UP) } },
    h("div.part.held", {}, h("span", {}, "Key down"), h("span", {}, axes.time(axes.heldTicks))),
    h(
      "div.part.released",
      {},
      h("span", {}, "Release"),
      h("span", {}, axes.time(axes.releaseTicks)),
    ),
    loops,
    [...new Set([axes.top, 0, axes.bottom])].map(mark),
    h(
      "svg",
      { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true },
      h("path.zero", { d: `M0 ${axes.y(0)}H1` }),
      h("path.area", { d: `${line}V${axes.y(0)}H0Z` }),
      h("path.line", { d: line }),
      h("path.leaders", { d: leaders.join("") }),
      graph.repeats_from !== null && h("path.repeat", { d: repeatLine(graph, axes, points) }),
    ),
    points.map((point, at) => places[at] && handle(graph, axes, point, at, places[at])),
  );
}

/** @param {Graph} graph */
function repeatRemark({ repeats_from, unit }) {
  const value = `${repeats_from} ${unit}`.trim();
  return `Each repeat goes on from the loop's last value, ${value}, as the dashed line shows.`;
}

/** How a repeat begins, until it joins the first pass. @param {Graph} graph @param {Axes} axes @param {Point[]} points */
function repeatLine({ loops, repeats_from }, axes, points) {
  const loop = loops.find((each) => each.passes === "forever");
  const looped = points.filter((point) => point.is_looped);
  const first = looped.find((point) => point.has_handle) ?? looped[0];
  if (!loop || !first) return "";
  const [x, y] = axes.place(first);
  const from = looped[0]?.slopes ? loop.start : looped[0]?.tick;
  const start = `M${axes.x(loop.start, false)} ${axes.y(repeats_from ?? 0)}H${axes.x(from ?? 0, false)}`;
  return start + (first.slopes ? `L${x} ${y}` : `V${y}`);
}

/** The last of those that are as near. @param {Point[]} points @param {number} tick @param {boolean} isReleased */
function nearest(points, tick, isReleased) {
  const part = points.filter((each) => each.has_handle && each.is_released === isReleased);
  return part.toSorted((a, b) => Math.abs(b.tick - tick) - Math.abs(a.tick - tick)).at(-1);
}

/** As they are after the latest change. @param {Graph} graph */
function pointsOf({ key }) {
  return state.preset?.graphs.find((each) => each.key === key)?.points ?? [];
}

/** @param {Graph} graph @param {number} index */
function focusPoint({ key }, index) {
  focusSoon(`#graph-${key} [data-index="${index}"]`);
}

/** @param {Graph} graph @param {number} ticks @param {number | undefined} value @param {boolean} is_released */
async function addPoint(graph, ticks, value, is_released) {
  await draw(graph, { action: "add", ticks, value, is_released });
  const added = nearest(pointsOf(graph), ticks, is_released);
  if (added && !state.refusal) focusPoint(graph, pointsOf(graph).indexOf(added));
}

/** @param {Graph} graph @param {Axes} axes @param {Point} point */
function described(graph, axes, { value, tick, is_released }) {
  const moment = `${axes.time(tick)}${is_released ? " after key-up" : ""}`;
  return `${value} ${graph.unit} at ${moment} (tick ${tick})`.replace("  ", " ");
}

/** @param {Graph} graph @param {Axes} axes @param {Point} point @param {number} index @param {[number, number]} place */
function handle(graph, axes, point, index, [x, y]) {
  return h("button.point", {
    type: "button",
    key: index,
    class: index === selection(graph).index && "chosen",
    tabindex: index === Math.max(selection(graph).index, 0) ? 0 : -1,
    "data-index": index,
    "aria-label": `${graph.title} point: ${described(graph, axes, point)}`,
    style: { left: percent(x), top: percent(y) },
    onfocus() {
      chosen = { key: graph.key, index };
      update();
    },
    onpointerdown: (/** @type {PointerEvent} */ event) => grab(event, graph, axes, point, index),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (!chooseAnother(event)) nudge(event, graph, axes, index);
    },
  });
}

/** @param {PointerEvent} start @param {Graph} graph @param {Axes} axes @param {Point} point @param {number} index */
function grab(start, graph, axes, point, index) {
  const box = inputOf(start).parentElement?.getBoundingClientRect();
  if (!box || start.button !== 0) return;
  inputOf(start).focus();
  const [gesture, ending] = [{}, new AbortController()];
  const drag = { key: graph.key, index, axes, at: point };
  const before = graph.points[index - 1];
  const earliest = before?.is_released === point.is_released ? before.tick : 0;
  let done = Promise.resolve();
  const move = (/** @type {PointerEvent} */ event) => {
    const [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
    const isAcross = before && Math.abs(dx) >= NUDGE_PIXELS;
    const later = isAcross ? Math.round((dx / box.width) * axes.ticksAcross(point.is_released)) : 0;
    const tick = Math.max(point.tick + later, earliest);
    const y = axes.y(point.value) + dy / box.height;
    const value = Math.abs(dy) < NUDGE_PIXELS ? point.value : axes.valueAt(y, graph, event.altKey);
    if (tick === drag.at.tick && value === drag.at.value) return;
    dragged = drag;
    drag.at = { ...point, tick, value };
    done = draw(graph, { action: "move", index, ticks: tick - point.tick, value }, gesture);
    update();
  };
  const drop = async () => {
    ending.abort();
    await done;
    if (dragged === drag) dragged = null;
    update();
  };
  addEventListener("pointermove", move, ending);
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, drop, ending);
}

/** A graph is one tab stop, so that Tab leads from the chosen point to the buttons for it. */
function chooseAnother(/** @type {KeyboardEvent} */ event) {
  const handles = [...(inputOf(event).parentElement?.querySelectorAll("button") ?? [])];
  const at = handles.indexOf(/** @type {HTMLButtonElement} */ (event.target));
  /** @type {Record<string, number>} */
  const moves = {
    PageUp: at - 1,
    ",": at - 1,
    PageDown: at + 1,
    ".": at + 1,
    Home: 0,
    End: handles.length - 1,
  };
  const next = moves[event.key];
  if (next === undefined) return false;
  event.preventDefault();
  handles[next]?.focus();
  return true;
}

/** @param {KeyboardEvent} event @param {Graph} graph @param {Axes} axes @param {number} index */
function nudge(event, graph, axes, index) {
  const [rise, run] = event.shiftKey ? [graph.coarse_step, COARSE_TICKS] : [graph.step, 1];
  /** @type {Record<string, [number, number]>} */
  const moves = {
    ArrowUp: [0, rise],
    ArrowDown: [0, -rise],
    ArrowLeft: [-run, 0],
    ArrowRight: [run, 0],
  };
  const move = moves[event.key];
  if (event.key === "Delete" || event.key === "Backspace") remove(graph, index);
  else if (!move) return;
  event.preventDefault();
  if (!move || (event.repeat && state.isBusy)) return;
  draw(graph, () => {
    const now = pointsOf(graph)[index];
    const value = axes.within((now?.value ?? 0) + move[1], graph);
    return { action: "move", index, ticks: move[0], value };
  });
}

/** @param {Graph} graph @param {number} index */
async function remove(graph, index) {
  await draw(graph, { action: "remove", index });
  const before = pointsOf(graph).findLastIndex((point, at) => point.has_handle && at < index);
  if (!state.refusal) focusPoint(graph, Math.max(before, 0));
}

/** @param {Graph} graph */
function selection(graph) {
  const index =
    chosen?.key === graph.key && graph.points[chosen.index]?.has_handle ? chosen.index : -1;
  return { index, point: dragged?.key === graph.key ? dragged.at : graph.points[index] };
}

/** @param {Graph} graph @param {Axes} axes */
function readout(graph, axes) {
  const { point } = selection(graph);
  const hint = "Drag a point, or double-click to add one";
  return h("small.gap", {}, point ? described(graph, axes, point) : hint);
}

/** @param {Graph} graph @param {Axes} axes */
function tools(graph, axes) {
  const { index, point } = selection(graph);
  const isLooped = graph.loops.some((loop) => loop.passes === "forever" && !loop.is_released);
  /** Halfway to the next point, or a little after the last. @param {boolean} is_released */
  const add = (is_released) => {
    const part = graph.points.filter((each) => each.is_released === is_released);
    const from = point?.is_released === is_released ? point : part.at(-1);
    const next = part.find((each) => each.tick > (from?.tick ?? 0));
    const tick = from?.tick ?? 0;
    const ticks = next ? (tick + next.tick) / 2 : tick + axes.tickHz / 8;
    const value = next ? ((from?.value ?? 0) + next.value) / 2 : is_released ? 0 : from?.value;
    addPoint(graph, ticks, value, is_released);
  };
  /** @param {string} text @param {() => void} act */
  const tool = (text, act, disabled = false) =>
    button(text, act, { disabled, "aria-label": `${graph.title}: ${text}` });
  return h(
    "div.tools",
    {},
    h("output.gap", { title: graph.remark }, prose(graph.remark)),
    tool("+ Point", () => add(false)),
    tool("+ Release", () => add(true)),
    tool("Remove", () => remove(graph, index), index < 1 || !point),
    isLooped
      ? tool("No loop", () => draw(graph, { action: "loop" }))
      : tool(
          "Loop here",
          () => draw(graph, { action: "loop", index }),
          !point || point.is_released,
        ),
  );
}
