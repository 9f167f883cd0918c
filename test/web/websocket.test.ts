import { expect, test } from "vitest";
import { startStation, waitFor } from "../support/index.js";
import { addEvent, once, stationOnAir, tones } from "../support/on-air.js";
import { rpcClient } from "../support/rpc-client.js";

test("calls, batches, notifications and errors follow JSON-RPC 2.0", async () => {
  const station = await startStation({ roles: ["web"] });
  const { call, send } = await rpcClient(station.url);

  const { result: action } = await call("actions.create", { kind: "mpd" });
  expect((await call("actions.get", [action.id])).result).toEqual(action);
  expect((await call("describe")).result["alarms.list"]).toMatchObject({
    role: "viewer",
    params: { properties: { limit: {} } },
  });
  expect(await send("{oops")).toEqual({
    jsonrpc: "2.0",
    id: null,
    error: { code: -32700, message: "Parse error" },
  });
  expect((await send([])).error.code).toBe(-32600);
  expect((await send({ id: 4, method: "now" })).error.code).toBe(-32600);
  expect((await call("constructor")).error.code).toBe(-32601);
  expect((await call("actions.create", { kind: "static" })).error).toMatchObject({
    code: -32602,
    data: { errors: [{ field: "paths" }] },
  });
  expect((await call("actions.update", { id: action.id, if_match: 7 })).error).toMatchObject({
    code: -32000,
    data: { status: 412 },
  });

  const batch = await send([
    { jsonrpc: "2.0", method: "actions.update", params: { id: action.id, howmany: 3 } },
    { jsonrpc: "2.0", id: "a", method: "actions.get", params: { id: action.id } },
    7,
  ]);
  expect(batch).toMatchObject([
    { id: "a", result: { howmany: 3 } },
    { id: null, error: { code: -32600 } },
  ]);
});

test("what happens in other processes is pushed", async () => {
  const action = await tones(1000);
  const station = await stationOnAir({
    seconds: 1,
    roles: ["scheduler", "worker", "player", "web"],
  });
  const { events } = await rpcClient(station.url);
  const pushed = (name) => events.filter(({ event }) => event === name);

  const id = await addEvent(station, once(Date.now() + 2000, { nick: "news" }), action);
  await addEvent(station, once(Date.now() + 2000, { nick: "empty" }));

  const states = () =>
    pushed("occurrence_changed")
      .filter(({ occurrence }) => occurrence.alarm_id === id)
      .map(({ occurrence }) => occurrence.state);
  await waitFor(
    () =>
      states().includes("aired") &&
      pushed("track_started").some(({ track }) => track.event === "news"),
  );
  expect(states().filter((state) => state !== "queued")).toEqual([
    "planned",
    "preparing",
    "ready",
    "aired",
  ]);
  expect(pushed("queue_changed").at(-1).now.queue.length).toBeGreaterThan(0);
  expect(pushed("alert")).toMatchObject([
    {
      alert: {
        kind: "event",
        state: "raised",
        message: expect.stringMatching(/^empty at .* failed/),
      },
    },
  ]);
});

test("a client that does not read is dropped", async () => {
  const station = await startStation({ roles: ["web"] });
  const { socket } = await rpcClient(station.url);
  const { body } = await station.api("POST", "/api/v1/actions", {
    kind: "mpd",
    notes: "x".repeat(900_000),
  });
  socket.pause();

  for (let id = 0; id < 60; id++)
    socket.send(JSON.stringify({ jsonrpc: "2.0", id, method: "actions.get", params: [body.id] }));

  await waitFor(() => station.logs().includes("dropped a WebSocket client that does not keep up"));
  expect((await (await rpcClient(station.url)).call("now")).result.state).toBe("disconnected");
});
