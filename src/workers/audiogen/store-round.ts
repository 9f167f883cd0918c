import type { Queryable } from "../../shared/database/database.js";
import type { Preparation } from "../../shared/database/generated/client.js";
import { type Item, needsFallback } from "../../shared/items/item.js";
import type { PreparationJob } from "../../shared/queues/jobs.js";
import { joinReasons } from "../../shared/schedule/occurrences.js";
import { assemble, itemsOf } from "../../shared/schedule/preparations.js";
import { publish } from "../../shared/station/notices.js";
import type { Store } from "../../shared/station/station.js";
import type { NextRound } from "./next-round.js";

export interface RoundResult extends NextRound {
  items: Item[];
  problems: string[];
}

/** A later round that brings less than an earlier one does not replace it. */
function betterOf(stored: Preparation, result: RoundResult): { items: Item[]; problems: string[] } {
  const inHand = itemsOf(stored);
  if (result.items.length >= inHand.length)
    return { items: result.items, problems: result.problems };
  const note = `the last check failed, so the earlier copy is used: ${joinReasons(result.problems)}`;
  return { items: inHand, problems: [note] };
}

async function isStillWanted(tx: Queryable, job: PreparationJob): Promise<boolean> {
  const locked = await tx.$executeRaw`
    SELECT 1 FROM occurrences WHERE id = ${job.occurrenceId} AND revision = ${job.revision}
      AND state IN ('planned', 'preparing', 'ready') FOR UPDATE`;
  return locked > 0;
}

/**
 * Stores what a round brought, wakes the fallback if it is needed, and brings the occurrence up to
 * date. Returns the preparations that now need a job; undefined if the result came too late.
 */
export function storeRound(
  { db, clock }: Store,
  job: PreparationJob,
  result: RoundResult,
): Promise<Preparation[] | undefined> {
  const { occurrenceId, position } = job;
  return db.$transaction(async (tx) => {
    if (!(await isStillWanted(tx, job))) return undefined;
    const rows = await tx.preparation.findMany({
      where: { occurrenceId },
      orderBy: { position: "asc" },
    });
    const [own, following] = rows.slice(position);
    if (own?.round !== job.round) return undefined;

    const kept = betterOf(own, result);
    const dueAt = result.dueAtMs === undefined ? null : new Date(result.dueAtMs);
    const updated = await tx.preparation.update({
      where: { occurrenceId_position: { occurrenceId, position } },
      data: { ...kept, dueAt, round: job.round + 1, done: own.done || result.done },
    });
    const changed = [updated];
    if (following?.fallback && !following.done && !following.dueAt && needsFallback(kept.items)) {
      const woken = await tx.preparation.update({
        where: { occurrenceId_position: { occurrenceId, position: position + 1 } },
        data: { dueAt: new Date(clock.now()) },
      });
      changed.push(woken);
    }

    const { items, problems, done } = assemble(
      rows.toSpliced(position, changed.length, ...changed),
    );
    const state = done && items.length > 0 ? "ready" : "preparing";
    await tx.occurrence.update({
      where: { id: occurrenceId },
      data: { state, reason: joinReasons(problems), items },
    });
    await publish(tx, { type: "prepared", occurrenceId });
    return changed.filter((row) => row.dueAt !== null);
  });
}
