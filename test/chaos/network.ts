// Hosts made of network namespaces. Each has one link, to a namespace that leads to the servers.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { onCleanUp } from "../support/index.js";

export interface Host {
  launcher: string[];
  settings: { DATABASE_URL: string; REDIS_URL: string };
  /** With its link down, what the host sends is lost without an answer. */
  setLink(state: "up" | "down"): void;
}

const ip = (...args: string[]) => execFileSync("ip", args, { stdio: "pipe" });

function addNamespace(name: string): void {
  ip("netns", "add", name);
  onCleanUp(() => ip("netns", "delete", name));
  ip("-n", name, "link", "set", "lo", "up");
}

/** Undefined where namespaces cannot be made, as for an ordinary user. */
export async function createHosts(
  count: number,
  sockets: { postgres: string; redis: string },
): Promise<Host[] | undefined> {
  const servers = `rigira-${process.pid}-${Date.now() % 100_000}`;
  try {
    addNamespace(servers);
  } catch {
    return undefined;
  }
  const script = new URL("forward.js", import.meta.url).pathname;
  const forwarder = spawn("ip", [
    "netns",
    "exec",
    servers,
    process.execPath,
    script,
    `5432=${sockets.postgres}`,
    `6379=${sockets.redis}`,
  ]);
  onCleanUp(() => forwarder.kill("SIGKILL"));
  await once(forwarder.stdout, "data");

  return Array.from({ length: count }, (_, index) => {
    const [name, link, net] = [`${servers}-${index}`, `to${index}`, `10.77.${index}`];
    addNamespace(name);
    ip("-n", servers, "link", "add", link, "type", "veth", "peer", "name", "eth0", "netns", name);
    ip("-n", servers, "address", "add", `${net}.1/24`, "dev", link);
    ip("-n", name, "address", "add", `${net}.2/24`, "dev", "eth0");
    ip("-n", servers, "link", "set", link, "up");
    ip("-n", name, "link", "set", "eth0", "up");
    return {
      launcher: ["ip", "netns", "exec", name],
      settings: {
        DATABASE_URL: `postgresql://rigira@${net}.1/postgres`,
        REDIS_URL: `redis://${net}.1`,
      },
      setLink: (state) => void ip("-n", servers, "link", "set", link, state),
    };
  });
}
