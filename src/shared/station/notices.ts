// Short messages between the processes of a station, over PostgreSQL's LISTEN and NOTIFY. One sent
// in a transaction arrives after the commit. They can be lost, so they only make things prompt.
import type { Queryable } from "../database/database.js";
import type { OccurrenceState } from "../database/generated/enums.js";

export type Notice =
  /** Sent by a trigger on the table. */
  | {
      type: "occurrence";
      id: number;
      alarmId: number | null;
      state: OccurrenceState;
      revision: number;
      atMs: number;
      reason: string | null;
    }
  /** A round of preparation was stored. */
  | { type: "prepared"; occurrenceId: number }
  /** An alarm or an action changed. */
  | { type: "schedule" }
  /** A station value changed. */
  | { type: "value"; name: string }
  /** The dayparts or the rotation rules changed. */
  | { type: "programme" }
  /** Check the queue and plan again. Listeners also get it when they may have missed notices. */
  | { type: "refresh" }
  | { type: "skip"; songId: number }
  | { type: "airing"; id: string }
  | { type: "alert"; id: number; recovered: boolean }
  | { type: "lease released"; role: string }
  /** An account, a token or a session was added, changed or removed. */
  | { type: "access" };

export async function publish(db: Queryable, notice: Notice): Promise<void> {
  await db.$executeRaw`SELECT pg_notify('rigira_' || current_schema(), ${JSON.stringify(notice)})`;
}
