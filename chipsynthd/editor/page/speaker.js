// Plays in the browser what the server's core has rendered.

const RATE = 48000;
const CHANNELS = 2;
const LEAD_SECONDS = 0.06; // in hand, against a block that comes late
const LONGEST_LEAD_SECONDS = 0.4;

/** @type {AudioContext | undefined} */
let context;
let nextSeconds = 0;
/** @type {AudioBufferSourceNode | undefined} */
let take;

/** A browser allows sound only once a key or a button has been pressed. */
export function wake() {
  context ??= new AudioContext({ sampleRate: RATE, latencyHint: "interactive" });
  if (context.state === "suspended") context.resume();
  return context;
}

/** @param {ArrayBuffer} bytes stereo frames of 32-bit floats @param {number} seconds */
function start(bytes, seconds) {
  const audio = wake();
  const samples = new Float32Array(bytes);
  const buffer = audio.createBuffer(CHANNELS, Math.max(samples.length / CHANNELS, 1), RATE);
  for (let channel = 0; channel < CHANNELS; channel++) {
    const side = samples.filter((_, index) => index % CHANNELS === channel);
    buffer.copyToChannel(side, channel);
  }
  const source = new AudioBufferSourceNode(audio, { buffer });
  source.connect(audio.destination);
  source.start(seconds);
  return source;
}

/** The next block of a stream. @param {ArrayBuffer} bytes */
export function playFrames(bytes) {
  const now = wake().currentTime;
  if (nextSeconds > now + LONGEST_LEAD_SECONDS) return;
  if (nextSeconds <= now) nextSeconds = Math.round((now + LEAD_SECONDS) * RATE) / RATE;
  nextSeconds += start(bytes, nextSeconds).buffer?.duration ?? 0;
}

export function stopTake() {
  take?.stop();
}

/** In place of the last, which may be long. @param {string} base64 */
export function playTake(base64) {
  stopTake();
  take = start(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer, 0);
}
