// Loaded with `node --import`. It moves the process's wall clock by the milliseconds in a file.
import { readFileSync, watch } from "node:fs";

const file = process.env.CLOCK_OFFSET_FILE;
const realNow = Date.now;
let offsetMs = 0;

function read() {
  const text = readFileSync(file, "utf8");
  if (text !== "") offsetMs = Number(text);
}

read();
watch(file, read).unref();
Date.now = () => realNow() + offsetMs;
