// Keys going down and up, from the screen and from the computer's keyboard.

import { clamp } from "./dom.js";
import { Fetched, tell } from "./server.js";
import { playTake, wake } from "./speaker.js";
import { state, update } from "./state.js";

export const OCTAVE = 12;
export const KEYS = 128;
/** A semitone apart, from C. They go by their places, so any layout has the same piano. */
export const LETTERS = [..."AWSEDFTGYHUJKOLP"];
const NAMES = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
const TAP_MS = 450;
const HIGHEST_OCTAVE = 8;

/** The preset as `convert` would write it, at the latest key. @type {Fetched<Trial>} */
export const trial = new Fetched("trial");
let isTrialWanted = false;

/** What holds each key down: a key's code, a pointer's number or a tap. */
const holders = /** @type {Map<string | number, number>} */ (new Map());
let tapTimer = 0;

/** @param {number} key */
export const noteName = (key) => `${NAMES[key % OCTAVE]}${Math.floor(key / OCTAVE) - 1}`;
/** @param {number} key */
export const isBlack = (key) => noteName(key).includes("#");
export const lowestLetterKey = () => OCTAVE * (state.octave + 1);

/** @param {string | number} holder @param {number} key */
export function press(holder, key) {
  release(holder);
  if (key >= KEYS) return;
  wake();
  if (state.isOnMachine) isTrialWanted = true;
  else if (!state.held.has(key)) tell("key", { key, velocity: state.velocity });
  holders.set(holder, key);
  update({ key, held: new Set(holders.values()) });
}

/** @param {string | number} holder */
export function release(holder) {
  const key = holders.get(holder);
  if (key === undefined) return;
  holders.delete(holder);
  update({ held: new Set(holders.values()) });
  if (!state.held.has(key)) tell("key", { key, velocity: 0 });
}

export function releaseAll() {
  for (const holder of [...holders.keys()]) release(holder);
}

/** A short note, to show what was chosen. */
export function tap(key = state.key) {
  clearTimeout(tapTimer);
  press("tap", key);
  tapTimer = setTimeout(() => release("tap"), TAP_MS);
}

/** On the machine a note is a little song, which is played once it has been written. */
export function followTrial() {
  if (!state.isOnMachine || !state.preset) return;
  const isFresh = trial.follow({ key: state.key }, state.preset);
  if (isFresh && isTrialWanted) {
    isTrialWanted = false;
    if (trial.value) playTake(trial.value.sound);
  }
}

/** @param {number} octaves */
export function shiftOctave(octaves) {
  update({ octave: clamp(state.octave + octaves, 0, HIGHEST_OCTAVE) });
}

/** @param {KeyboardEvent} event */
export function playLetter(event) {
  const typing = "textarea, input[type=text], input[type=search]";
  if (event.target instanceof Element && event.target.matches(typing)) return;
  const letter = event.code.replace(/^Key/, "");
  const semitones = LETTERS.indexOf(letter);
  if (semitones < 0 && letter !== "Z" && letter !== "X") return;
  event.preventDefault();
  if (event.repeat) return;
  if (semitones >= 0) press(event.code, lowestLetterKey() + semitones);
  else shiftOctave(letter === "Z" ? -1 : 1);
}

/** The handlers of a button that is a key. @param {number} key */
export function playable(key) {
  return {
    onpointerdown(/** @type {PointerEvent} */ event) {
      if (event.button === 0) press(event.pointerId, key);
    },
    onpointerenter(/** @type {PointerEvent} */ event) {
      if (holders.has(event.pointerId)) press(event.pointerId, key);
    },
    onkeydown(/** @type {KeyboardEvent} */ event) {
      if (!event.repeat && [" ", "Enter"].includes(event.key)) press(event.code, key);
    },
  };
}
