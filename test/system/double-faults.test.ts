import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startMpd, startPostgres, tempDir, waitFor } from "../support/index.js";
import { tapMpd } from "../support/mpd-tap.js";
import {
  addEvent,
  eventsHeard,
  fillerAfter,
  occurrenceIn,
  once,
  stationOnAir,
  tones,
} from "../support/on-air.js";

test("an event that a dying player added airs once, though the next player cannot reach MPD at first", async () => {
  const mpd = await startMpd();
  const tap = await tapMpd(mpd.socket);
  const station = await stationOnAir({
    mpd,
    roles: ["scheduler", "worker", "web", "player"],
    settings: { MPD_HOST: tap.path, MIN_PLAYLIST_LENGTH: 20 },
  });
  tap.strikeAt("before MPD's answer", () => station.processes[3].signal("SIGKILL"));
  const id = await addEvent(station, once(Date.now() + 3000), await tones(1000));
  await station.pcm.waitForPitch(1000, { ended: true });

  const socket = join(tempDir(), "mpd");
  const next = station.spawn("player", { settings: { MPD_HOST: socket } });
  await next.waitForOutput(/cannot connect to MPD/);
  symlinkSync(mpd.socket, socket);

  expect(await occurrenceIn(station, id)).toMatchObject({ state: "aired" });
  await fillerAfter(station, Date.now() + 2000);
  expect(eventsHeard(station)).toEqual([1000]);
});

test("the reserve plays while PostgreSQL is away, though an operator has queued a spool file", async () => {
  const database = await startPostgres();
  const { mpd, logs } = await stationOnAir({ database, seconds: 1 });
  await mpd.command("addid", (await mpd.queue()).at(-1).file, 0);

  await database.stop();

  await waitFor(() => logs().split("from the reserve").length > 20, {
    timeoutMs: 60_000,
    explain: logs,
  });
});
