import { startOrigin, status, toneBytes } from "./origin-server.js";

/** The pitch that it sends. */
export const LIVE = 600;

/** A live source that sends at the pace of the sound, after a short burst, as Icecast does. */
export async function liveSource() {
  const seconds = 60;
  const audio = await toneBytes(LIVE, { seconds });
  const perTick = Math.ceil(audio.length / seconds / 10);
  const source = { sends: true };
  const live = (_, response) => {
    let sent = perTick * 15;
    response.writeHead(200, { "content-type": "audio/mpeg" }).write(audio.subarray(0, sent));
    const ticking = setInterval(() => {
      if (!source.sends) return;
      response.write(audio.subarray(sent, sent + perTick));
      sent += perTick;
    }, 100);
    response.on("close", () => clearInterval(ticking));
  };
  const origin = await startOrigin({ "/live": live });
  return Object.assign(source, {
    url: origin.url("/live"),
    up: () => Object.assign(origin.routes, { "/live": live }),
    down() {
      origin.routes["/live"] = status(503);
      origin.server.closeAllConnections();
    },
  });
}
