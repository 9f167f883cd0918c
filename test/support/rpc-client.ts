import { once } from "node:events";
import { WebSocket } from "ws";
import { onCleanUp } from "./clean-up.js";
import { waitFor } from "./wait-for.js";

/** A client of `/ws`. It rejects if the upgrade is refused. */
export async function rpcClient(stationUrl: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(`${stationUrl.replace("http", "ws")}/ws`, { headers });
  onCleanUp(() => socket.terminate());
  const events = [];
  const replies = [];
  socket.on("message", (data) => {
    const message = JSON.parse(String(data));
    (message.event ? events : replies).push(message);
  });
  await once(socket, "open");
  socket.on("error", () => {});

  /** Sends text or JSON, and gives the next reply. */
  function send(message: unknown) {
    socket.send(typeof message === "string" ? message : JSON.stringify(message));
    return waitFor(() => replies.shift(), { what: "a reply", everyMs: 2 });
  }
  const call = (method: string, params?: unknown) =>
    send({ jsonrpc: "2.0", id: 1, method, params });
  return { socket, events, send, call };
}
