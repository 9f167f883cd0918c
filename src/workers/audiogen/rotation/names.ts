// Reduces artists and titles to what a listener would hear as the same.

const MAX_REMEMBERED = 8000;
const FEATURING = /[\s([](?:feat|ft|featuring)(?:\.\s*|\s+)(?=\S)/;
const BRACKETED = /\([^)]*\)|\[[^\]]*\]/g;
const VERSION = /\s[-–—]\s.*\b(re-?mix|mix|remaster(ed)?|edit|version|live|mono|stereo|demo)\b.*$/;
const NO_ARTIST = new Set(["", "unknown", "unknownartist", "various", "variousartists"]);
const NO_TITLE = /^(|untitled|unknown|(audio)?track\d*)$/;
/** Letters that Unicode does not take apart into a base and an accent. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ı: "i",
};

function folded(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[ßæœøłđı]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

/** A name made only of signs, such as `!!!`, keeps them. */
function letters(text: string): string {
  return text.replaceAll("&", "and").replace(/[^\p{L}\p{M}\p{N}]/gu, "") || text.trim();
}

function remembered(reduce: (tag: string) => string[]): (tag?: string) => readonly string[] {
  const known = new Map<string, string[]>();
  return (tag = "") => {
    let keys = known.get(tag);
    if (keys) return keys;
    if (known.size >= MAX_REMEMBERED) known.clear();
    keys = reduce(folded(tag));
    known.set(tag, keys);
    return keys;
  };
}

/** The main artist, and each guest. */
export const artistKeys = remembered((artist) =>
  artist
    .split(FEATURING)
    .flatMap((part) => part.split(";"))
    .map((name) => letters(name.replace(BRACKETED, "").replace(/^\s*the\s+|,\s*the\s*$/, "")))
    .filter((key) => !NO_ARTIST.has(key)),
);

/** The title without its guests and its version; nothing for one that says nothing. */
export const titleKeys = remembered((title) => {
  const [bare = ""] = title.replace(BRACKETED, " ").replace(VERSION, "").split(FEATURING);
  const key = letters(bare) || letters(title);
  return NO_TITLE.test(key) ? [] : [key];
});
