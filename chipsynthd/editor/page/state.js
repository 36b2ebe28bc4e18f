// All that the page knows. Change it with `update`, and the page is drawn again.

export const state = {
  description: /** @type {Description | null} */ (null),
  isConnected: false,
  isBusy: false,
  status: /** @type {Status | null} */ (null),
  hadDaemon: false,
  /** The MIDI channel, or 0 for all, as the server last gave it. */
  channel: 1,

  text: "",
  saved: /** @type {Version} */ ({ text: "", stamp: "" }),
  /** The file, if it has changed while there was unsaved work. */
  rival: /** @type {Version | null} */ (null),
  /** Unsaved work gave way to the file, and only Undo still has it. */
  hasSetAside: false,
  /** Marks the loading of the file that the text comes from. Undo can lead back to an earlier one. */
  origin: 0,
  savedOrigin: 0,
  undo: /** @type {UndoStep[]} */ ([]),
  redo: /** @type {UndoStep[]} */ ([]),

  name: /** @type {string | null} */ (null),
  presets: /** @type {Listed[]} */ ([]),
  /** As it was when the text last had no errors. */
  preset: /** @type {Preset | null} */ (null),
  errors: /** @type {Problem[]} */ ([]),
  warnings: /** @type {Problem[]} */ ([]),
  /** Why the latest change was not made, and the control that asked for it. */
  refusal: /** @type {{where: string, text: string} | null} */ (null),
  notice: "",

  help: "",
  search: "",
  engine: "",
  /** The folds and menus that are open. */
  open: /** @type {Set<string>} */ (new Set()),
  tab: /** @type {"sound" | "waves"} */ ("sound"),

  /** The latest that was played, which the pictures show. */
  key: 60,
  held: /** @type {Set<number>} */ (new Set()),
  octave: 4,
  velocity: 100,
  isOnMachine: false,
};

/** @type {(() => void)[]} */
const listeners = [];
let isDue = false;

/** @param {Partial<typeof state>} [changes] */
export function update(changes) {
  Object.assign(state, changes);
  if (isDue) return;
  isDue = true;
  setTimeout(() => {
    isDue = false;
    for (const listener of listeners) listener();
  });
}

/** @param {() => void} listener */
export function afterUpdates(listener) {
  listeners.push(listener);
}

/** @param {string} fold */
export function toggle(fold) {
  if (!state.open.delete(fold)) state.open.add(fold);
  update();
}

export const isUnsaved = () => state.text !== state.saved.text;
