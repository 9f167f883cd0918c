// Serves WAV files of noise for the download benchmark.
import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import type { Route } from "../test/support/origin-server.js";

const NOISE = randomBytes(1024 ** 2);

export function wavHeader(dataBytes: number): Buffer {
  const header = Buffer.alloc(44);
  header.write("RIFF....WAVEfmt ");
  header.writeUInt32LE(dataBytes + 36, 4);
  // 16-bit stereo PCM at 44.1 kHz.
  header.write("100000000100020044ac000010b1020004001000", 16, "hex");
  header.write("data", 36);
  header.writeUInt32LE(dataBytes, 40);
  return header;
}

/** Sends `chunks` pieces of `chunkBytes` each: at full speed, or one every `paceMs`. */
export function noiseFile(chunks: number, chunkBytes: number, paceMs = 0): Route {
  async function* body(): AsyncGenerator<Buffer> {
    const startMs = performance.now();
    yield wavHeader(chunks * chunkBytes);
    for (let sent = 1; sent <= chunks; sent++) {
      if (paceMs > 0) await delay(startMs + sent * paceMs - performance.now());
      yield NOISE.subarray(0, chunkBytes);
    }
  }
  return (_, response) => {
    response.writeHead(200, { "content-length": 44 + chunks * chunkBytes });
    Readable.from(body()).pipe(response);
  };
}
