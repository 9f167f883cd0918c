import { NO_PLAYER } from "../shared/schedule/occurrences.js";
import type { Store } from "../shared/station/station.js";
import { DAY_MS } from "../shared/timegen/zone.js";

/** A player ends an occurrence itself, with a better reason, unless none is running. */
const PLAYER_MARGIN_SECONDS = 5;
const DELETE_BATCH = 5000;

/** Ends the occurrences whose grace ran out with no player to see to them. */
export async function expireOccurrences({ db, clock }: Store): Promise<void> {
  const now = new Date(clock.now());
  await db.$executeRaw`
    UPDATE occurrences SET state = 'missed',
      reason = concat_ws('; ', ${NO_PLAYER}::text, reason)
    WHERE state IN ('planned', 'preparing', 'ready') AND at < ${now}
      AND at + make_interval(secs => (rules->>'grace')::float8 + ${PLAYER_MARGIN_SECONDS}) < ${now}
      AND NOT EXISTS (SELECT FROM queue_entries WHERE occurrence_id = occurrences.id)`;
}

/** Deletes a batch of what is no longer needed. Returns whether there may be more. */
export async function prune({ db, clock, settings }: Store): Promise<boolean> {
  const dayAgo = new Date(clock.now() - DAY_MS);
  await db.heartbeat.deleteMany({ where: { seenAt: { lt: dayAgo } } });
  await db.session.deleteMany({ where: { expiresAt: { lt: dayAgo } } });
  // An alarm that will not ring again cannot recover, so its incident is closed after a day.
  await db.$executeRaw`
    UPDATE alerts SET open_key = NULL, recovered_at = now()
    WHERE kind = 'event' AND open_key IS NOT NULL AND raised_at < ${dayAgo} AND NOT EXISTS (
      SELECT FROM alarms WHERE 'event ' || id = open_key AND next_ring_at IS NOT NULL)`;
  const deleted = [
    await db.$executeRaw`
      DELETE FROM preparations WHERE occurrence_id IN (
        SELECT occurrence_id FROM preparations JOIN occurrences ON id = occurrence_id
        WHERE state NOT IN ('planned', 'preparing', 'ready') LIMIT ${DELETE_BATCH})`,
  ];
  if (settings.HISTORY_DAYS > 0) {
    const oldest = new Date(clock.now() - settings.HISTORY_DAYS * DAY_MS);
    await db.change.deleteMany({ where: { at: { lt: oldest } } });
    await db.alert.deleteMany({ where: { recoveredAt: { lt: oldest } } });
    deleted.push(
      await db.$executeRaw`DELETE FROM airings WHERE id IN (
        SELECT id FROM airings WHERE started_at < ${oldest} LIMIT ${DELETE_BATCH})`,
      await db.$executeRaw`DELETE FROM occurrences WHERE id IN (
        SELECT id FROM occurrences WHERE at < ${oldest} AND state NOT IN
          ('planned', 'preparing', 'ready', 'queued') LIMIT ${DELETE_BATCH})`,
    );
  }
  return deleted.some((count) => count >= DELETE_BATCH);
}
