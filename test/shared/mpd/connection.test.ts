import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mpdAddress } from "../../../src/shared/mpd/address.js";
import { MpdConnection, MpdGone, MpdRefusal } from "../../../src/shared/mpd/connection.js";
import { parseQueue, parseSongs } from "../../../src/shared/mpd/replies.js";
import { onCleanUp, startMpd, tempDir, waitFor, writeTone } from "../../support/index.js";

async function connected(options = {}) {
  const mpd = await startMpd(options);
  const connection = await MpdConnection.open(
    mpdAddress({ MPD_HOST: mpd.settings.MPD_HOST, MPD_PORT: Number(mpd.settings.MPD_PORT) }),
  );
  onCleanUp(() => connection.close());
  return { mpd, connection };
}

test("names, tags and passwords stay text, whatever they hold", async () => {
  const musicDir = tempDir();
  const name = 'a\\b "c"\u2028OK.flac';
  await writeTone(join(musicDir, name), {
    pitch: 440,
    tags: { title: "007", artist: "x\u2028OK" },
  });
  const { connection } = await connected({ musicDir, password: "it's secret", tcp: true });

  await connection.send("addid", name);
  await expect(connection.send("addid", 'x"\nclear')).rejects.toThrow(MpdRefusal);
  await expect(connection.send("addid", "missing.flac")).rejects.toThrow(MpdRefusal);

  expect(parseQueue(await connection.send("playlistinfo"))).toMatchObject([
    { uri: name, title: "007", artist: "x OK", durationSeconds: 2 },
  ]);
});

test("a long reply arrives whole, beside other commands and notices of change", async () => {
  const { connection } = await connected();
  const changes = [];
  connection.onChange((subsystem) => changes.push(subsystem));
  const uris = Array.from(
    { length: 8000 },
    (_, index) => `http://127.0.0.1:1/${"è".repeat(40)}${index}`,
  );
  await connection.sendAll(uris.map((uri) => ["addid", uri]));

  const [queue, status] = await Promise.all([
    connection.send("playlistinfo"),
    connection.send("status"),
  ]);

  expect(parseQueue(queue).map(({ uri }) => uri)).toEqual(uris);
  expect(status).toContainEqual(["playlistlength", "8000"]);
  await waitFor(() => changes.includes("playlist"));
});

test("a repeated tag does not split a song", () => {
  const reply = [
    ["file", "a"],
    ["Artist", "One"],
    ["Artist", "Two"],
    ["directory", "d"],
    ["Title", "of the folder"],
    ["file", "b"],
    ["Time", "7"],
  ];
  expect(parseSongs(reply)).toEqual([
    { uri: "a", artist: "One, Two" },
    { uri: "b", durationSeconds: 7 },
  ]);
});

test("a pending command fails when MPD dies, and so do later ones", async () => {
  const { mpd, connection } = await connected();
  mpd.freeze();
  const pending = connection.send("status").catch((error) => error);
  await mpd.kill();
  expect(await pending).toMatchObject({ closedByMpd: true });
  await expect(connection.send("status")).rejects.toThrow(MpdGone);
});

test("an MPD that hangs fails the command, and a new connection too", async () => {
  const { mpd, connection } = await connected();
  mpd.freeze();
  const [command, opening] = await Promise.allSettled([
    connection.send("status"),
    MpdConnection.open(connection.address),
  ]);
  mpd.thaw();
  expect(command.reason.message).toBe("MPD does not answer");
  expect(opening.reason.message).toMatch(/cannot connect to MPD at .*no answer/);
});

test("a socket that closes before its greeting fails at once, with that cause", async () => {
  const path = join(tempDir(), "socket");
  const server = createServer((socket) => socket.end()).listen(path);
  onCleanUp(() => server.close());
  await expect(MpdConnection.open({ path })).rejects.toThrow("it closed the connection");
});

test("a wrong password is named as the cause, and not shown", async () => {
  const mpd = await startMpd({ password: "right" });
  const error = await MpdConnection.open({ path: mpd.socket, password: "hunter2" }).catch(
    (caught) => caught,
  );
  expect(error.message).toBe(`cannot connect to MPD at ${mpd.socket}: incorrect password`);
});
