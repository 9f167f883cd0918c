export interface PlaylistEntry {
  /** A path or a URL, as the playlist writes it. */
  link: string;
  title?: string | undefined;
  artist?: string | undefined;
  durationSeconds?: number | undefined;
}

/** Playlists write -1 or 0 for a length that they do not know. */
export function knownSeconds(seconds: number): number | undefined {
  return seconds > 0 ? seconds : undefined;
}

export function unquoted(text: string): string {
  return text.trim().replace(/^"(.*)"$/, "$1");
}
