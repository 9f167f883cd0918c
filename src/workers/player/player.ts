import { repeat } from "../../shared/repeat.js";
import { Lease, type Tenant, type Term } from "../../shared/station/lease.js";
import type { Role, Station } from "../../shared/station/station.js";
import { Shift } from "./shift.js";

/** The player role: the only one that changes MPD. Of several, one is active and the rest stand by. */
export function startPlayer(station: Station): Role {
  let shift: Shift | undefined;
  let isActive = false;

  const takeOver = (term: Term): Tenant => {
    isActive = true;
    const beginning = repeat("take over as the player", station.log, async () => {
      shift ??= await Shift.begin(station, term);
      return Number.POSITIVE_INFINITY;
    });
    return {
      async stop() {
        await beginning.stop();
        await shift?.stop();
        shift = undefined;
        isActive = false;
      },
    };
  };

  const lease = new Lease(station, "player", takeOver);
  return {
    obstacle() {
      if (!lease.hasAnswered) return "the player is starting";
      if (!isActive || !station.settings.MPD_WAIT_START) return undefined;
      return shift ? shift.obstacle : "the player is starting";
    },
    stop: () => lease.stop(),
  };
}
