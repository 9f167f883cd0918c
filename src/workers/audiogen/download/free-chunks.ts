import { MessageChannel } from "node:worker_threads";

const MIN_BYTES = 32 * 1024;

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Frees chunks that have been written, by transferring them to a closed port. The garbage collector
 * would let tens of megabytes of them pile up first. They are empty afterwards.
 */
export function freeChunks(chunks: readonly Buffer[]): void {
  const whole = chunks.flatMap(({ buffer, length }) =>
    length >= MIN_BYTES && length === buffer.byteLength && buffer instanceof ArrayBuffer
      ? [buffer]
      : [],
  );
  nowhere.postMessage(undefined, whole);
}
