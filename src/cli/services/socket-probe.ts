import { connect, type NetConnectOpts } from "node:net";

/** Whether a server, sent `request`, gives a reply that matches `expected` within a second. */
export function replies(
  address: NetConnectOpts,
  request: string,
  expected: RegExp,
): Promise<boolean> {
  return new Promise((resolve) => {
    let reply = "";
    const socket = connect(address, () => socket.write(request));
    socket.setTimeout(1000, () => socket.destroy());
    socket.on("data", (data) => {
      reply += data;
      if (expected.test(reply)) socket.destroy();
    });
    socket.on("error", () => {});
    socket.on("close", () => resolve(expected.test(reply)));
  });
}
