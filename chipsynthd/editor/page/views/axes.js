// Where ticks and values lie in a graph, as shares of its width and height.

import { clamp } from "../dom.js";

export const KEY_UP = 0.7; // the key is down to the left of this
const ROOM = 1.25; // beyond the last point, to drag into
const LEAST_HELD_SECONDS = 0.4;
const LEAST_RELEASE_SECONDS = 0.15;
const MOST_ZOOM = 24;
/** A handle's size, in the smallest graph. */
const [HANDLE_WIDTH, HANDLE_HEIGHT] = [0.036, 0.18];

export class Axes {
  /** All of a preset's graphs share their times. @param {Graph} graph @param {Preset} preset */
  constructor(graph, preset) {
    this.tickHz = preset.tick_hz ?? 1;
    const released = preset.graphs.flatMap(({ points }) => points.filter((p) => p.is_released));
    const held = preset.graphs.map((each) => each.held_ticks);
    this.heldTicks = ROOM * Math.max(LEAST_HELD_SECONDS * this.tickHz, ...held);
    this.releaseTicks =
      ROOM * Math.max(LEAST_RELEASE_SECONDS * this.tickHz, ...released.map((p) => p.tick));

    const values = graph.points.map((point) => point.value);
    const peak = Math.max(...values.map(Math.abs));
    this.isSigned = graph.low < 0 && graph.key !== "volume";
    if (this.isSigned) {
      const wanted = peak ? Math.max(ROOM * peak, graph.least_span / MOST_ZOOM) : graph.least_span;
      const unit = graph.coarse_step / (wanted < graph.coarse_step ? 2 : 1);
      this.top = Math.ceil(wanted / unit) * unit;
    } else {
      this.top = peak > graph.least_span ? graph.high : graph.least_span;
    }
    this.bottom = this.isSigned || Math.min(...values) < 0 ? -this.top : 0;
  }

  /** @param {number} tick @param {boolean} isReleased */
  x(tick, isReleased) {
    const share = tick / this.ticksAcross(isReleased);
    return isReleased ? KEY_UP + share : share;
  }

  /** In the whole width, at that part's scale. @param {boolean} isReleased */
  ticksAcross(isReleased) {
    return isReleased ? this.releaseTicks / (1 - KEY_UP) : this.heldTicks / KEY_UP;
  }

  /** From the top. @param {number} value */
  y(value) {
    return (this.top - value) / (this.top - this.bottom);
  }

  /** A pitch that spans many semitones keeps to whole ones, unless `isFine`. */
  valueAt(/** @type {number} */ y, /** @type {Graph} */ graph, /** @type {boolean} */ isFine) {
    const value = this.top - y * (this.top - this.bottom);
    const snaps = this.isSigned && !isFine && this.top >= 4 * graph.coarse_step;
    const step = snaps ? graph.coarse_step : graph.step;
    return this.within(Math.round(value / step) * step, graph);
  }

  /** @param {number} value @param {Graph} graph */
  within(value, graph) {
    return clamp(Number(value.toFixed(2)), this.bottom < 0 ? graph.low : 0, graph.high);
  }

  /** @param {number} ticks */
  time(ticks) {
    return duration(ticks / this.tickHz);
  }

  /** @param {Point} point @returns {[number, number]} */
  place({ tick, value, is_released }) {
    return [clamp(this.x(tick, is_released), 0, 1), clamp(this.y(value), 0, 1)];
  }

  /** Where each point's handle goes: to the right of any that it would cover. @param {Point[]} points */
  handles(points) {
    const width = Math.min(HANDLE_WIDTH, KEY_UP / points.filter((p) => p.has_handle).length);
    /** @type {[number, number][]} */
    const taken = [];
    return points.map((point) => {
      if (!point.has_handle) return null;
      let [x, y] = this.place(point);
      for (const [otherX, otherY] of taken.toSorted(([a], [b]) => a - b)) {
        const covers = Math.abs(x - otherX) < width && Math.abs(y - otherY) < HANDLE_HEIGHT;
        if (covers) x = Math.min(otherX + width, 1);
      }
      taken.push([x, y]);
      return taken.at(-1);
    });
  }

  /** The line through the points, in a box of 1 by 1. @param {Point[]} points */
  line(points) {
    let isReleased = false;
    const parts = points.map(({ tick, value, slopes, is_released }, index) => {
      const [x, y] = [this.x(tick, is_released), this.y(value)];
      const toKeyUp = is_released && !isReleased ? `H${KEY_UP}` : "";
      isReleased = is_released;
      return index ? `${toKeyUp}${slopes ? `L${x} ${y}` : `H${x}V${y}`}` : `M${x} ${y}`;
    });
    return `${parts.join("")}H${isReleased || this.isSigned ? 1 : KEY_UP}`;
  }
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds >= 1) return `${seconds.toFixed(1)} s`;
  return `${Number((1000 * seconds).toPrecision(seconds < 0.1 ? 2 : 3))} ms`;
}
