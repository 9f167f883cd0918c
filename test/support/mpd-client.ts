import { connect, type NetConnectOpts } from "node:net";
import { waitFor } from "./wait-for.js";

type Fields = Record<string, string>;

function line(name: string, args: (string | number)[]): string {
  return `${[name, ...args.map((arg) => `"${String(arg).replace(/["\\]/g, "\\$&")}"`)].join(" ")}\n`;
}

/** An operator's client. It shares no code with Rigira's, and connects anew for each command. */
export function mpdClient(address: NetConnectOpts, password?: string) {
  function exchange(name: string, args: (string | number)[]): Promise<[string, string][]> {
    const login = password ? line("password", [password]) : "";
    return new Promise((resolve, reject) => {
      let reply = "";
      const socket = connect(address).setEncoding("utf8").on("error", reject);
      socket.write(`command_list_begin\n${login}${line(name, args)}command_list_end\n`);
      socket.setTimeout(10_000, () => socket.destroy());
      socket.on("close", () => reject(new Error(`MPD did not answer ${name}`)));
      socket.on("data", (data) => {
        reply += data;
        const end = /\n(OK|ACK .*)\n$/.exec(reply)?.[1];
        if (end === undefined) return;
        socket.destroy();
        if (end !== "OK") reject(new Error(end));
        const pairs = reply
          .split("\n")
          .slice(1, -2)
          .map((text) => text.split(/: (.*)/s));
        resolve(pairs.map(([key = "", value = ""]) => [key, value]));
      });
    });
  }

  /** Sends one command, such as `command("addid", path)`, and gives the reply's fields. */
  async function command(name: string, ...args: (string | number)[]): Promise<Fields> {
    return Object.fromEntries(await exchange(name, args));
  }

  return {
    command,
    status: () => command("status"),
    /** The songs in the queue, with MPD's own field names: `file`, `Id`, `Title`. */
    async queue(): Promise<Fields[]> {
      const songs: Fields[] = [];
      for (const [key, value] of await exchange("playlistinfo", [])) {
        if (key === "file") songs.push({});
        Object.assign(songs.at(-1) ?? {}, { [key]: value });
      }
      return songs;
    },
    /** Scans the music folder, and waits until that is done. */
    async update(): Promise<void> {
      await command("update");
      await waitFor(async () => !(await command("status")).updating_db, "MPD's library scan");
    },
  };
}

export type MpdClient = ReturnType<typeof mpdClient>;
