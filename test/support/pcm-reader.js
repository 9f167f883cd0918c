// A worker thread that reads 16-bit mono PCM from a fifo, notes when each piece arrived, and cuts it
// into frames of a few whole cycles. It has its own event loop, so a busy test cannot delay it.
import { constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { parentPort, workerData } from "node:worker_threads";

const { fifo, rate, port } = workerData;
const SHORTEST_FRAME = rate * 0.003;
const LONGEST_FRAME = rate * 0.012;
/** -60 dBFS. Nothing below it counts as sound. */
const QUIET = 33;

let position = 0;
let previous = 0;
let armed = false;
let frame = newFrame(undefined);
/** @type {import("./pcm-segments.js").RawFrame[]} */
let finished = [];

/** @param {number | undefined} firstCrossing */
function newFrame(firstCrossing) {
  const crossings = firstCrossing === undefined ? [] : [firstCrossing];
  return { start: position, energy: 0, loud: false, crossings };
}

/** @param {number | undefined} crossing */
function endFrame(crossing) {
  const { start, energy, loud, crossings } = frame;
  const samples = position - start;
  const span = (crossings.at(-1) ?? 0) - (crossings[0] ?? 0);
  const pitch = span > 0 ? ((crossings.length - 1) * rate) / span : Number.NaN;
  const power = energy / samples / 32_768 ** 2;
  if (samples > 0) finished.push({ start, samples, pitch: loud ? pitch : 0, power });
  frame = newFrame(crossing);
}

/** @param {number} sample */
function take(sample) {
  const length = position - frame.start;
  const loud = Math.abs(sample) > QUIET;
  if (armed && previous < 0 && sample >= 0) {
    const crossing = position - sample / (sample - previous);
    frame.crossings.push(crossing);
    armed = false;
    if (length >= SHORTEST_FRAME) endFrame(crossing);
  } else if (length >= LONGEST_FRAME || (loud && !frame.loud && frame.crossings.length === 0)) {
    endFrame(undefined);
  }
  armed ||= sample < -QUIET;
  frame.loud ||= loud;
  frame.energy += sample * sample;
  previous = sample;
  position++;
}

let odd = Buffer.alloc(0);
// Opened for writing too, so that there is no end of file when the player goes away.
const fd = openSync(fifo, constants.O_RDWR | constants.O_NONBLOCK);
new Socket({ fd, writable: false }).on("data", (data) => {
  const atMs = Date.now();
  const bytes = Buffer.concat([odd, data]);
  const start = position;
  for (let i = 0; i + 1 < bytes.length; i += 2) take(bytes.readInt16LE(i));
  odd = bytes.subarray(bytes.length & ~1);
  port.postMessage({ atMs, start, frames: finished });
  finished = [];
});
parentPort?.postMessage("listening");
