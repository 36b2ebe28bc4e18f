// Volume, pitch and other values over time, as points to drag.

import { button, clamp, h, inputOf, percent, prose } from "../dom.js";
import { change } from "../editing.js";
import { refusalAt } from "../form/controls.js";
import { state, update } from "../state.js";
import { Axes, KEY_UP } from "./axes.js";

const HELP =
  "Drag a point, or move it with the arrow keys (Shift for larger steps). Double-click to add" +
  " one, and press Delete to remove one.";
const ALWAYS_DRAWN = 2; // volume and pitch
const COARSE_TICKS = 10;
const NUDGE_PIXELS = 4; // a drag must go this far along an axis to change it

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
      { key: graph.key, class: graph.title === "Volume" ? "volume" : "other", "data-help": HELP },
      h("h2", {}, graph.title, h("small", {}, graph.unit), readout(graph, axes)),
      plot(graph, axes),
      tools(graph, axes),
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
    const ticks = (is_released ? x - KEY_UP : x) * axes.ticksAcross(is_released);
    const value = axes.valueAt((event.clientY - box.top) / box.height, graph, event.altKey);
    draw(graph, { action: "add", ticks, value, is_released });
  };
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
    ),
    points.map((point, index) => point.has_handle && handle(graph, axes, point, index)),
  );
}

/** @param {Graph} graph @param {Axes} axes @param {Point} point */
function described(graph, axes, { value, tick, is_released }) {
  const moment = `${axes.time(tick)}${is_released ? " after key-up" : ""}`;
  return `${value} ${graph.unit} at ${moment} (tick ${tick})`.replace("  ", " ");
}

/** @param {Graph} graph @param {Axes} axes @param {Point} point @param {number} index */
function handle(graph, axes, point, index) {
  const [x, y] = [axes.x(point.tick, point.is_released), axes.y(point.value)];
  return h("button.point", {
    type: "button",
    key: index,
    class: chosen?.key === graph.key && chosen.index === index && "chosen",
    "aria-label": `${graph.title} point: ${described(graph, axes, point)}`,
    style: { left: percent(clamp(x, 0, 1)), top: percent(clamp(y, 0, 1)) },
    onfocus() {
      chosen = { key: graph.key, index };
      update();
    },
    onpointerdown: (/** @type {PointerEvent} */ event) => grab(event, graph, axes, point, index),
    onkeydown: (/** @type {KeyboardEvent} */ event) => nudge(event, graph, axes, index),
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
    const now = state.preset?.graphs.find(({ key }) => key === graph.key)?.points[index];
    const value = axes.within((now?.value ?? 0) + move[1], graph);
    return { action: "move", index, ticks: move[0], value };
  });
}

/** @param {Graph} graph @param {number} index */
function remove(graph, index) {
  draw(graph, { action: "remove", index });
}

/** @param {Graph} graph */
function selection(graph) {
  const index = chosen?.key === graph.key ? chosen.index : -1;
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
    draw(graph, { action: "add", ticks, value, is_released });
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
