import { presentAlert } from "../../shared/alerts/alerts.js";
import type { Notice } from "../../shared/station/notices.js";
import { onAir } from "../../shared/station/on-air.js";
import type { Store } from "../../shared/station/station.js";
import { readNow } from "./now.js";
import { presentAiring, presentOccurrence } from "./records.js";

export type PushedEvent = { event: string } & Record<string, unknown>;

/** What `/ws` tells its clients about a notice, from whichever host that came. */
export async function pushedEvent(store: Store, notice: Notice): Promise<PushedEvent | undefined> {
  const { db, zone } = store;
  switch (notice.type) {
    case "airing": {
      const airing = await db.airing.findUnique({ where: { id: notice.id } });
      return airing ? { event: "track_started", track: presentAiring(airing, zone) } : undefined;
    }
    case "occurrence": {
      const stored = await db.occurrence.findUnique({ where: { id: notice.id } });
      // The row may have moved on already, and each state is to be told once.
      const occurrence = stored && presentOccurrence({ ...stored, state: notice.state }, zone);
      return occurrence ? { event: "occurrence_changed", occurrence } : undefined;
    }
    case "alert": {
      const alert = await db.alert.findUnique({ where: { id: notice.id } });
      const then = alert && { ...alert, recoveredAt: notice.recovered ? alert.recoveredAt : null };
      return then ? { event: "alert", alert: presentAlert(then, zone) } : undefined;
    }
    case "value":
      if (notice.name === onAir.name) return { event: "queue_changed", now: await readNow(store) };
      return { event: "schedule_changed" };
    case "schedule":
    case "programme":
    case "refresh":
      return { event: "schedule_changed" };
    default:
      return undefined;
  }
}
