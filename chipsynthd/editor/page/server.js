// The connection to `chipsynthd edit`, which is made again whenever it breaks.

import { playFrames } from "./speaker.js";
import { state, update } from "./state.js";

const RETRY_MS = 700;
const TOO_LARGE = 1009;

export class Refusal extends Error {}

/** @type {Map<number, {resolve: (result: Data) => void, reject: (error: Error) => void}>} */
const waiting = new Map();
let lastId = 0;
let home = location.pathname;
/** @type {WebSocket | undefined} */
let socket;

// An editor that was started again has a new secret. Its page tells those that were left open.
const tabs = new BroadcastChannel("chipsynthd");
tabs.addEventListener("message", ({ data }) => {
  if (!state.isConnected && data.path === state.description?.path) {
    home = data.home;
    history.replaceState(null, "", home);
  }
});

/** @param {() => Promise<void>} onOpen @param {(status: Status) => void} onStatus */
export function connect(onOpen, onStatus) {
  socket = new WebSocket(`ws://${location.host}${home}socket`);
  socket.binaryType = "arraybuffer";
  socket.onopen = async () => {
    update({ isConnected: true });
    await onOpen();
    tabs.postMessage({ home, path: state.description?.path });
  };
  socket.onmessage = ({ data }) => {
    if (typeof data !== "string") return playFrames(data);
    const { id, result, errors, status } = JSON.parse(data);
    if (status) onStatus(status);
    const text = errors?.map((/** @type {Problem} */ error) => error.text).join("\n");
    if (errors) waiting.get(id)?.reject(new Refusal(text));
    else waiting.get(id)?.resolve(result);
    waiting.delete(id);
  };
  socket.onclose = ({ code }) => {
    const cause = code === TOO_LARGE ? "the bank is too large" : "the editor has stopped";
    for (const { reject } of waiting.values()) reject(new Refusal(cause));
    waiting.clear();
    update({ isConnected: false, status: null });
    setTimeout(() => connect(onOpen, onStatus), RETRY_MS);
  };
}

/** @param {string} name @param {object} [fields] @returns {Promise<Data>} */
export function call(name, fields = {}) {
  if (socket?.readyState !== WebSocket.OPEN) {
    return Promise.reject(new Refusal("the editor has stopped"));
  }
  socket.send(JSON.stringify({ id: ++lastId, call: name, fields }));
  return new Promise((resolve, reject) => waiting.set(lastId, { resolve, reject }));
}

/** For a call that has no result, and is not missed if it fails. */
export function tell(/** @type {string} */ name, fields = {}) {
  call(name, fields).catch(() => {});
}

/** @param {unknown} error */
export function causeOf(error) {
  if (!(error instanceof Refusal)) throw error;
  return error.message;
}

/**
 * Something slow that is fetched when what it depends on has changed, one request at a time.
 * @template T
 */
export class Fetched {
  /** @type {T | null} */
  value = null;
  error = "";
  /** @type {unknown[]} */
  #basis = [];
  #isAsking = false;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
  }

  /**
   * Call it at every redraw. It says whether `value` was up to date already.
   * @param {object} fields
   * @param {unknown[]} others
   */
  follow(fields, ...others) {
    const basis = [JSON.stringify(fields), ...others];
    const isSame = basis.every((each, index) => each === this.#basis[index]);
    if (this.#isAsking || state.isBusy || !state.isConnected) return false;
    if (!isSame) this.#ask(fields, basis);
    return isSame;
  }

  /** @param {object} fields @param {unknown[]} basis */
  async #ask(fields, basis) {
    [this.#basis, this.#isAsking] = [basis, true];
    try {
      [this.value, this.error] = [await call(this.name, fields), ""];
    } catch (error) {
      [this.value, this.error] = [null, causeOf(error)];
    }
    this.#isAsking = false;
    update();
  }
}
