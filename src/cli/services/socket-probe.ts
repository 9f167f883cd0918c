import { connect, type NetConnectOpts } from "node:net";

const PROBE_TIMEOUT_MS = 1000;

/** Whether a server, sent `request`, soon gives a reply that matches `expected`. */
export function replies(
  address: NetConnectOpts,
  request: string,
  expected: RegExp,
): Promise<boolean> {
  return new Promise((resolve) => {
    let reply = "";
    const socket = connect(address, () => socket.write(request));
    socket.setTimeout(PROBE_TIMEOUT_MS, () => socket.destroy());
    socket.on("data", (data) => {
      reply += data;
      if (expected.test(reply)) socket.destroy();
    });
    socket.on("error", () => {});
    socket.on("close", () => resolve(expected.test(reply)));
  });
}
