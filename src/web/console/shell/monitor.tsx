// What is on air, and the way to hear it, on every page.
import { signal } from "@preact/signals";
import { Headphones, Square } from "lucide-preact";
import { connected, now } from "../api/live.js";
import { session } from "../api/session.js";
import { songName } from "../text/names.js";
import { t } from "../text/translate.js";
import { clockSeconds } from "../time/format.js";
import { tickMs, wallAt } from "../time/station-time.js";
import { toast } from "../ui/toasts.js";

const listening = signal(false);
const audio = new Audio();

/** Closes the connection, where a pause would fall behind the station. */
function stop(): void {
  listening.value = false;
  audio.removeAttribute("src");
  audio.load();
}

function listen(url: string): void {
  listening.value = true;
  audio.onerror = audio.onended = () => {
    stop();
    toast(t("The stream cannot be heard. Check that the station is playing, and STREAM_URL."), {
      tone: "bad",
    });
  };
  audio.src = url;
  // A failure also arrives as an error event.
  audio.play().catch(() => {});
}

export function StationClock() {
  return <>{clockSeconds(wallAt(tickMs.value))}</>;
}

export function Monitor() {
  const url = session().settings.listen_url;
  const current = now.value?.current;
  const isLive = connected.value && now.value?.state === "play";
  return (
    <div class="monitor">
      <p class="monitor-clock">
        <span class={isLive ? "lamp lit" : "lamp"} />
        <StationClock />
      </p>
      <p class="monitor-song">{current ? songName(current) : t("Nothing is playing")}</p>
      {url && (
        <button
          type="button"
          class="button small"
          onClick={() => (listening.value ? stop() : listen(url))}
        >
          {listening.value ? <Square /> : <Headphones />}
          {listening.value ? t("Stop listening") : t("Listen")}
        </button>
      )}
    </div>
  );
}
