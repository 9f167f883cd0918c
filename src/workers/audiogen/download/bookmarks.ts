// What has aired of a feed or a playlist, and what of it is on its way to air.

import { hash } from "node:crypto";
import type { Database } from "../../../shared/database/database.js";
import type { Item } from "../../../shared/items/item.js";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { filledFields } from "../../../shared/kinds/registry.js";
import type { JsonObject } from "../../../shared/text/json.js";
import { isSecretName } from "../../../shared/text/secrets.js";

/** The key of an entry, or `PENDING` for one that an earlier event has yet to pick. */
export type Turn = string | typeof PENDING;
export const PENDING = Symbol("pending");

/** Bookmarks travel in jobs and API answers, so they hold a digest and never a URL. */
export function digest(...parts: unknown[]): string {
  return hash("sha256", JSON.stringify(parts), "base64url").slice(0, 22);
}

/** It stays the same when a login or a token changes, or the URL moves to https. */
export function scopeOf(kind: string, place: URL | string): string {
  if (typeof place === "string") return `${kind}:${digest(place)}`;
  const parameters = [...place.searchParams].filter(([name]) => !isSecretName(name));
  return `${kind}:${digest(place.host, place.pathname, parameters.sort())}`;
}

interface Stored {
  aired: string[];
  queued: string[];
  earlier: { spec: JsonObject; items: Item[]; due: boolean }[];
}

/** One statement, so that an item is seen whichever step it is taking at this instant. */
async function readStored(
  db: Database,
  scope: string,
  context: AudioContext,
): Promise<Stored | undefined> {
  const [kind] = scope.split(":");
  const { occurrenceId = 0, position = 0, airsAtMs } = context;
  const [stored] = await db.$queryRaw<Stored[]>`
    WITH open AS (SELECT id, at FROM occurrences WHERE state IN ('planned', 'preparing', 'ready'))
    SELECT (
      SELECT coalesce(jsonb_agg(key ORDER BY aired_at), '[]') FROM bookmarks WHERE scope = ${scope}
    ) AS aired, (
      SELECT coalesce(jsonb_agg(entry #> '{item,bookmark,key}'
        ORDER BY entry #> '{event,ringAtMs}', entry -> 'position', entry #> '{song,id}'), '[]')
      FROM queue_entries
      WHERE entry #>> '{item,bookmark,scope}' = ${scope}
        AND entry ->> 'phase' IN ('held', 'intended', 'queued')
        AND NOT EXISTS (SELECT FROM open WHERE id = occurrence_id)
    ) AS queued, (
      SELECT coalesce(jsonb_agg(
        jsonb_build_object('spec', spec, 'items', items, 'due', due_at IS NOT NULL)
        ORDER BY at, id, position), '[]')
      FROM preparations JOIN open ON id = occurrence_id
      WHERE lower(trim(spec ->> 'kind')) = ${kind}
        AND (at, id, position)
          < (${new Date(airsAtMs)}::timestamptz, ${occurrenceId}::int, ${position}::int)
    ) AS earlier`;
  return stored;
}

/**
 * The turns that come before this action's, in the order of airing. `takes` says how many entries of
 * this scope another spec will pick, so events that are prepared side by side pick different ones.
 */
export async function turnsBefore(
  scope: string,
  context: AudioContext,
  takes: (spec: JsonObject) => number,
): Promise<Turn[]> {
  const keysOf = (items: readonly Item[]): string[] =>
    items.flatMap(({ bookmark }) => (bookmark?.scope === scope ? [bookmark.key] : []));
  const stored = context.db && (await readStored(context.db, scope, context));
  const earlier = (stored?.earlier ?? []).flatMap(({ spec, items, due }): Turn[] => {
    if (items.length > 0 || !due) return keysOf(items);
    return Array<Turn>(takes(filledFields(spec))).fill(PENDING);
  });
  return [
    ...(stored?.aired ?? []),
    ...(stored?.queued ?? []),
    ...earlier,
    ...keysOf(context.ahead),
  ];
}
