import { AUDIO_NAME } from "../../../shared/items/audio-formats.js";
import { knownSeconds, type PlaylistEntry, unquoted } from "./playlist-entry.js";

const INFO = /^#EXTINF\s*:\s*(-?[\d.]*)(?:[^,"]|"[^"]*")*(?:,(.*))?/i;

/** A name such as `#1 Crush.mp3`, which is no comment, unlike `#song.mp3` and `# song.mp3`. */
function isNumberedFile(line: string): boolean {
  return /^#\d/.test(line) && AUDIO_NAME.test(line);
}

export function parseM3u(lines: readonly string[]): PlaylistEntry[] {
  const entries: PlaylistEntry[] = [];
  let details: Omit<PlaylistEntry, "link"> = {};
  for (const line of lines) {
    const info = INFO.exec(line);
    if (info) {
      details = {
        title: info[2]?.trim() || undefined,
        durationSeconds: knownSeconds(Number(info[1])),
      };
    } else if (!line.startsWith("#") || isNumberedFile(line)) {
      entries.push({ link: unquoted(line), ...details });
      details = {};
    }
  }
  return entries;
}
