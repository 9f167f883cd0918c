import { Breather } from "../../shared/breather.js";
import { UserError } from "../../shared/errors.js";
import { loadProgramme, withDayparts } from "../../shared/programme/programme.js";
import { seededRandom } from "../../shared/random.js";
import type { Simulation, SimulationRequest } from "../../shared/station/reports.js";
import type { Store } from "../../shared/station/station.js";
import { epochMsOf } from "../../shared/timegen/instant.js";
import { createFillerSimulation } from "../../workers/filler/simulation.js";
import { reportOf } from "./report.js";
import { simulatedRings } from "./simulated-schedule.js";
import { SimulatedStation } from "./simulated-station.js";

const MAX_QUEUE_LENGTH = 3000;
const MAX_SECONDS = 120;
const MAX_SONGS = 200_000;

/** What would air, starting from an empty queue. It changes nothing, fetches nothing and runs no script. */
export async function simulate(store: Store, request: SimulationRequest): Promise<Simulation> {
  const { zone, clock } = store;
  const fromMs = request.from ? epochMsOf(request.from, zone) : clock.now();
  const toMs = fromMs + Math.round(request.hours * 3_600_000);
  const giveUpAtMs = performance.now() + MAX_SECONDS * 1000;
  const breather = new Breather();
  const rings = await simulatedRings(store, request, [fromMs, toMs], breather);
  const programme = withDayparts(store, await loadProgramme(store), request.dayparts);
  const audio = createFillerSimulation(store, { programme, random: seededRandom(request.seed) });
  const station = new SimulatedStation(store, programme, audio, rings, fromMs);
  const { mpd } = station;

  while (mpd.nowMs < toMs) {
    await station.step(toMs);
    await breather.breathe();
    if (performance.now() > giveUpAtMs)
      throw new UserError(`the simulation took over ${MAX_SECONDS} s; simulate fewer hours`);
    if (mpd.played.length > MAX_SONGS)
      throw new UserError(`that time holds more than ${MAX_SONGS} songs; simulate fewer hours`);
    if (mpd.entries.length > MAX_QUEUE_LENGTH) {
      throw new UserError(
        `by ${zone.local(mpd.nowMs)} over ${MAX_QUEUE_LENGTH} songs would be waiting: the events take longer than the time between them`,
      );
    }
  }
  // The last song is shown whole, and nothing starts after it.
  mpd.entries.splice(1);
  mpd.nowMs = mpd.endMs;
  mpd.next();
  return reportOf(station, [fromMs, toMs], zone);
}
