import type { Item } from "../../shared/items/item.js";
import { mpdAddress } from "../../shared/mpd/address.js";
import { type Command, MpdConnection, MpdRefusal } from "../../shared/mpd/connection.js";
import {
  firstValue,
  parseQueue,
  parseStatus,
  type QueuedSong,
  type Status,
} from "../../shared/mpd/replies.js";
import type { Store } from "../../shared/station/station.js";
import { maskUrls } from "../../shared/text/secrets.js";
import type { SpoolServer } from "./spool-server.js";

/** The player has no right to change MPD at this moment. */
export class NotAllowed extends Error {}

/** One connection to the program that plays the sound, be it MPD or Mopidy, local or remote. */
export class Deck {
  readonly isMopidy: boolean;
  #songs: QueuedSong[] = [];
  #queueVersion: number | undefined;
  #queueChanged = true;

  private constructor(
    private readonly store: Store,
    readonly connection: MpdConnection,
    private readonly spoolUrl: string | undefined,
    private readonly isAllowed: () => boolean,
  ) {
    this.isMopidy = connection.isMopidy;
  }

  static async connect(
    store: Store,
    spoolServer: SpoolServer,
    isAllowed: () => boolean,
  ): Promise<Deck> {
    const connection = await MpdConnection.open(mpdAddress(store.settings));
    try {
      const { localAddress, isSameHost } = connection;
      const readsFiles = localAddress === undefined || (connection.isMopidy && isSameHost);
      const serve = !readsFiles || store.settings.SPOOL_HTTP_URL !== undefined;
      const spoolUrl = serve ? await spoolServer.open(localAddress ?? "127.0.0.1") : undefined;
      return new Deck(store, connection, spoolUrl, isAllowed);
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  /** What this player cannot do, and what happens instead. */
  limits({ volume, state }: Status): string[] {
    const { TRIM_SILENCE, LOUDNESS_TARGET } = this.store.settings;
    return [
      this.spoolUrl &&
        `MPD fetches Rigira's files from ${this.spoolUrl}, so they play only while the player runs`,
      volume === undefined &&
        state === "play" &&
        "there is no mixer, so songs are cut and not faded",
      this.isMopidy && "Mopidy cannot play part of a file, so a show is resumed by seeking",
      this.isMopidy &&
        TRIM_SILENCE &&
        "Mopidy cannot play part of a file, so silent ends are not trimmed",
      this.isMopidy &&
        LOUDNESS_TARGET !== undefined &&
        "Mopidy ignores ReplayGain tags unless its output has rgvolume",
    ].filter((note) => typeof note === "string");
  }

  /** MPD's status and queue, as of one instant. */
  async read(): Promise<{ status: Status; songs: readonly QueuedSong[] }> {
    if (!this.#queueChanged) {
      const status = parseStatus(await this.connection.send("status"));
      if (status.queueVersion === this.#queueVersion) return { status, songs: this.#songs };
    }
    const whole = this.#queueVersion === undefined || this.isMopidy;
    const listing: Command = whole ? ["playlistinfo"] : ["plchanges", this.#queueVersion ?? 0];
    const reply = await this.connection.sendAll([["status"], listing]);
    const firstSong = reply.findIndex(([key]) => key === "file");
    const status = parseStatus(firstSong < 0 ? reply : reply.slice(0, firstSong));
    const songs = whole ? [] : this.#songs.slice(0, status.queueLength);
    for (const song of parseQueue(reply)) songs[song.position] = song;
    this.#songs = songs;
    this.#queueVersion = status.queueVersion;
    this.#queueChanged = false;
    return { status, songs };
  }

  /** Undefined for Mopidy, which does not count. */
  async uptimeSeconds(): Promise<number | undefined> {
    return this.isMopidy
      ? undefined
      : Number(firstValue(await this.connection.send("stats"), "uptime"));
  }

  /** The name under which MPD lists the item. */
  uriOf(item: Item): string {
    if (item.type !== "spool") return item.location;
    if (this.spoolUrl) return `${this.spoolUrl}/${item.location}`;
    const path = this.store.spool.path(item.location);
    return this.isMopidy ? `file://${path.split("/").map(encodeURIComponent).join("/")}` : path;
  }

  /** Returns the new song's id. The right to add is checked in the same tick as the write. */
  async add(item: Item, position: number | undefined): Promise<number> {
    this.#checkAllowed();
    this.#queueChanged = true;
    const uri = this.uriOf(item);
    const name = uri.startsWith("/") ? `file://${uri}` : uri;
    const reply = await this.connection.send(
      "addid",
      name,
      ...(position === undefined ? [] : [position]),
    );
    return Number(firstValue(reply, "Id"));
  }

  /** MPD learns nothing about a URL until it plays it. */
  async setTags(songId: number, item: Item): Promise<void> {
    if (this.isMopidy || item.type !== "spool" || !this.spoolUrl) return;
    const tags = {
      Title: item.title ?? item.origin.split("/").at(-1),
      Artist: item.artist,
      Album: item.album,
    };
    await this.try(
      ...Object.entries(tags).flatMap(([tag, value]): Command[] =>
        value ? [["addtagid", songId, tag, value]] : [],
      ),
    );
  }

  /** Returns whether only the item's range will play. */
  async setRange(
    songId: number,
    { startSeconds, endSeconds }: NonNullable<Item["range"]>,
  ): Promise<boolean> {
    return (
      !this.isMopidy &&
      this.try(["rangeid", songId, `${startSeconds.toFixed(3)}:${endSeconds.toFixed(3)}`])
    );
  }

  /** Returns false if MPD refuses one of the commands, as it does when an operator was quicker. */
  async try(...commands: Command[]): Promise<boolean> {
    return (await this.refusalOf(...commands)) === undefined;
  }

  /** Sends the commands, and returns MPD's message if it refuses one. */
  async refusalOf(...commands: Command[]): Promise<string | undefined> {
    this.#checkAllowed();
    try {
      await this.connection.sendAll(commands);
      return undefined;
    } catch (error) {
      if (!(error instanceof MpdRefusal)) throw error;
      this.store.log.debug(
        `${commands.map(([name]) => name).join(", ")}: ${maskUrls(error.message)}`,
      );
      return error.message;
    }
  }

  #checkAllowed(): void {
    if (!this.isAllowed()) throw new NotAllowed();
  }
}
