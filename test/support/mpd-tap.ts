import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { onCleanUp, tempDir } from "./index.js";

/** The moments around an event's `addid` at which a player can be hit. */
export type Step =
  "before its add reaches MPD" | "before MPD's answer" | "before it records the result";

const ADDS_EVENT = /^addid "file:[^"]*\/\w+-\d+-\w+\.\w+"/m;

/** A socket that stands between one player and MPD, and can strike at a chosen step. */
export async function tapMpd(mpdSocket: string) {
  const path = join(tempDir(), "tap");
  let trap: { step: Step; strike(): void } | undefined;
  const spring = () => {
    trap?.strike();
    trap = undefined;
  };

  const server = createServer((player) => {
    const mpd = connect(mpdSocket);
    let awaitsId = false;
    for (const [one, other] of [
      [player, mpd],
      [mpd, player],
    ]) {
      one.on("error", () => {}).on("close", () => other.end());
    }
    player.on("data", (data) => {
      const adds = trap !== undefined && ADDS_EVENT.test(String(data));
      if (adds && trap.step === "before its add reaches MPD") return spring();
      mpd.write(data);
      if (adds && trap.step === "before MPD's answer") spring();
      awaitsId ||= adds;
    });
    mpd.on("data", (data) => {
      player.write(data);
      if (!awaitsId || !/^Id: /m.test(String(data))) return;
      awaitsId = false;
      spring();
    });
  });
  await once(server.listen(path), "listening");
  onCleanUp(() => server.close());

  return {
    path,
    strikeAt(step: Step, strike: () => void): void {
      trap = { step, strike };
    },
    disarm(): void {
      trap = undefined;
    },
  };
}
