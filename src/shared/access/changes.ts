import type { Store } from "../station/station.js";
import { isJsonObject, type Json } from "../text/json.js";
import { maskSpec } from "../text/secrets.js";

const MAX_DETAIL_LENGTH = 20_000;

/** Records who changed what. The change itself has been made, so a failure here is only logged. */
export async function recordChange(
  { db, clock, log }: Store,
  who: string,
  operation: string,
  request: unknown,
): Promise<void> {
  const text = JSON.stringify(request ?? {});
  const plain: Json =
    text.length > MAX_DETAIL_LENGTH || text.includes("\\u0000") ? {} : JSON.parse(text);
  const detail = isJsonObject(plain) ? maskSpec(plain) : {};
  log.info({ who }, operation);
  await db.change
    .create({ data: { at: new Date(clock.now()), who, operation, detail } })
    .catch(() => log.warn({ who, detail }, `could not record ${operation}`));
}
