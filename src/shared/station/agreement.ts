// The hosts of a station must agree on the time zone and the time, and share one spool.
import { readFile, writeFile } from "node:fs/promises";
import { readValue, type StationValue, writeValue } from "../database/station-values.js";
import type { Store } from "./station.js";

export const MAX_CLOCK_SKEW_MS = 500;

/** The zone in which the active scheduler has worked out the alarms' next rings. */
export const plannedZone: StationValue<string | null> = { name: "planned_zone", initial: null };

/** The process id that the active player has written into a file in its spool. */
const spoolMark: StationValue<string | null> = { name: "spool_mark", initial: null };

export async function markSpool({ db, spool }: Store, processId: string): Promise<void> {
  await spool.ensure();
  const path = spool.sidePath("mark");
  if ((await readFile(path, "utf8").catch(() => "")) !== processId)
    await writeFile(path, processId);
  if ((await readValue(db, spoolMark)) !== processId) await writeValue(db, spoolMark, processId);
}

export async function spoolDisagreement({ db, spool }: Store): Promise<string | undefined> {
  const mark = await readValue(db, spoolMark);
  const active = await db.$executeRaw`
    SELECT 1 FROM leases WHERE role = 'player' AND holder = ${mark} AND expires_at > now()`;
  if (active === 0) return undefined;
  const seen = await readFile(spool.sidePath("mark"), "utf8").catch(() => undefined);
  if (seen === mark) return undefined;
  return `${spool.dir} is not the spool that the player uses; mount the player's spool here, or set SPOOL_DIR to where it is mounted`;
}

export async function zoneDisagreement({ db, zone }: Store): Promise<string | undefined> {
  const planned = await readValue(db, plannedZone);
  const active = await db.$executeRaw`
    SELECT 1 FROM leases WHERE role = 'scheduler' AND expires_at > now()`;
  if (active === 0 || planned === null || planned === zone.name) return undefined;
  return `the time zone here is ${zone.name}, but the scheduler's is ${planned}; set the same TIMEZONE on every host`;
}

/** How far this host's clock is ahead of PostgreSQL's, beyond what the round trip can explain. */
export async function measureClockSkewMs({ db, clock }: Store): Promise<number> {
  const beforeMs = clock.now();
  const [row] = await db.$queryRaw<{ now: Date }[]>`SELECT clock_timestamp() AS now`;
  const theirsMs = Number(row?.now);
  return Math.min(Math.max(theirsMs, beforeMs), clock.now()) - theirsMs;
}
