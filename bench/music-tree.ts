import { join } from "node:path";
import { tempDir, writeTone } from "../test/support/index.js";
import { linkAt } from "../test/support/music-store.js";

/** A file system allows only so many names for one file. */
const LINKS_PER_FILE = 10_000;

/** Ten tracks to an album and two albums to an artist. */
export async function makeTree(count: number, seconds = 0.1): Promise<string> {
  const root = tempDir();
  let file = "";
  for (let n = 0; n < count; n++) {
    if (n % LINKS_PER_FILE === 0) {
      const tags = { artist: "Artist", title: "Title", album: "Album", genre: "Pop", date: "2030" };
      file = await writeTone(join(tempDir(), "song.flac"), { pitch: 440, seconds, tags });
    }
    linkAt(file, join(root, `artist ${Math.floor(n / 20)}/album ${Math.floor(n / 10)}/${n}.flac`));
  }
  return root;
}
