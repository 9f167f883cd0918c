// Keeps a URL, or a redirect, from reaching into the station's own network.
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import type { Settings } from "../config/settings.js";
import { RefusedAddress } from "./fetch-error.js";

export type AddressRules = Pick<Settings, "DOWNLOAD_REFUSE_PRIVATE" | "DOWNLOAD_PRIVATE_HOSTS">;
export type Resolver = (host: string) => Promise<LookupAddress[]>;

const systemResolver: Resolver = (host) => lookup(host, { all: true });

/** Where the IPv4 address lies in each kind of IPv6 address that carries one. */
const IPV4_OFFSETS: Record<string, number> = {
  ipv4Mapped: 12,
  rfc6145: 12,
  rfc6052: 12,
  "6to4": 2,
};

function rangeOf(address: string): string {
  const parsed = ipaddr.parse(address);
  const offset = IPV4_OFFSETS[parsed.range()];
  if (offset === undefined) return parsed.range();
  return ipaddr.fromByteArray(parsed.toByteArray().slice(offset, offset + 4)).range();
}

/** Throws if `host`, which stands for `address`, may not be connected to. */
export function checkAddress(host: string, address: string, rules: AddressRules): void {
  const range = rangeOf(address);
  const subject = host === address ? address : `${host} (${address})`;
  if (range === "linkLocal") {
    throw new RefusedAddress(`${subject} is a link-local address, which is always refused`);
  }
  if (range === "unicast" || !rules.DOWNLOAD_REFUSE_PRIVATE) return;
  if (rules.DOWNLOAD_PRIVATE_HOSTS.some((allowed) => allowed.toLowerCase() === host)) return;
  throw new RefusedAddress(
    `${subject} is a private address; list it in DOWNLOAD_PRIVATE_HOSTS to allow it`,
  );
}

/** Checks the very addresses that the socket will use, so a second DNS answer cannot differ. */
export function guardedLookup(rules: AddressRules, resolve = systemResolver): LookupFunction {
  const resolveChecked = async (host: string): Promise<LookupAddress[]> => {
    const found = await resolve(host);
    for (const { address } of found) checkAddress(host, address, rules);
    return found;
  };
  return (host, { all }, done) => {
    resolveChecked(host).then(
      (found) => (all ? done(null, found) : done(null, found[0]?.address ?? "", found[0]?.family)),
      (error: NodeJS.ErrnoException) => done(error, []),
    );
  };
}

/** Without the brackets of an IPv6 address. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

/** A socket looks up nothing for a host that is written as an address. */
export function checkWrittenAddress(url: URL, rules: AddressRules): void {
  if (isIP(hostOf(url))) checkAddress(hostOf(url), hostOf(url), rules);
}

/** For a connection that a proxy makes. A name that only the proxy can look up passes. */
export async function checkHost(
  url: URL,
  rules: AddressRules,
  resolve = systemResolver,
): Promise<void> {
  const found = await resolve(hostOf(url)).catch(() => []);
  for (const { address } of found) checkAddress(hostOf(url), address, rules);
}
