// Every change to the text, in order, with its undo. The server works out what a control does.

import { showTop } from "./attention.js";
import { call, causeOf } from "./server.js";
import { state, update } from "./state.js";

const MAX_UNDO_STEPS = 500;
const TYPING_PAUSE_MS = 800; // after which more typing is another step to undo

/**
 * A drag is many changes, each made to the text that it started from, and is undone as one.
 * @typedef {{start?: {text: string, name: string | null}}} Gesture
 * @typedef {{change?: () => object, where?: string, gesture?: Gesture}} Job
 */

/** @type {Job[]} */
const jobs = [];
let working = Promise.resolve();
let typedMs = -Infinity;

/** @param {Job} job @returns {Promise<void>} once nothing is left to do */
function enqueue(job) {
  const last = jobs.at(-1);
  const replaces =
    last && (job.gesture ? last.gesture === job.gesture : !job.change && !last.change);
  jobs.splice(replaces ? -1 : jobs.length, 1, job);
  if (!state.isBusy) {
    update({ isBusy: true });
    working = work();
  }
  return working;
}

async function work() {
  for (let job = jobs.shift(); job; job = jobs.shift()) {
    try {
      await carryOut(job);
    } catch (error) {
      if (job.change) update({ refusal: { where: job.where ?? "", text: causeOf(error) } });
    }
  }
  update({ isBusy: false });
}

/** @param {Job} job */
async function carryOut({ change, gesture }) {
  const before = now();
  const reply = await call("show", { ...(gesture?.start ?? before), change: change?.() });
  if (state.text !== before.text || state.name !== before.name) return; // another job follows
  if (reply.text !== before.text && !gesture?.start) {
    remember();
    if (gesture) gesture.start = before;
  }
  if (JSON.stringify(reply.presets) === JSON.stringify(state.presets)) delete reply.presets;
  update({ warnings: [], ...reply, name: reply.preset?.name ?? state.name, refusal: null });
}

const now = () => ({ text: state.text, name: state.name });
const undoStep = () => ({ ...now(), origin: state.origin });

function remember() {
  typedMs = -Infinity;
  update({ undo: [...state.undo, undoStep()].slice(-MAX_UNDO_STEPS), redo: [], notice: "" });
}

export const refresh = () => enqueue({});
export const settled = () => working;

/**
 * @param {object | (() => object)} what as `Session.show` takes it; a function is called in its turn
 * @param {string} [where] the control beside which a refusal is shown
 * @param {Gesture} [gesture]
 */
export function change(what, where, gesture) {
  return enqueue({ change: () => (typeof what === "function" ? what() : what), where, gesture });
}

/** Null removes the value. @param {Path} path @param {Data} value @param {Gesture} [gesture] */
export function put(path, value, gesture) {
  return change({ kind: "put", values: [[path, value]] }, path.join("/"), gesture);
}

/** @param {string} name */
export function choose(name) {
  showTop();
  update({ name });
  return refresh();
}

/** @param {string} text */
export function type(text) {
  if (performance.now() - typedMs > TYPING_PAUSE_MS) remember();
  typedMs = performance.now();
  update({ text });
  refresh();
}

/** @param {string} text */
export function replaceText(text) {
  if (text !== state.text) remember();
  update({ text });
  return refresh();
}

/** @param {"undo" | "redo"} from */
export async function travel(from) {
  await settled();
  const step = state[from].pop();
  if (!step) return;
  state[from === "undo" ? "redo" : "undo"].push(undoStep());
  typedMs = -Infinity;
  update(step);
  refresh();
}
