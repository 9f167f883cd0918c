// The guard is called as a function. Nothing here opens a connection.
import { expect, test } from "vitest";
import {
  checkAddress,
  checkHost,
  checkWrittenAddress,
  guardedLookup,
} from "../../../src/shared/network/address-guard.js";

const usual = { DOWNLOAD_REFUSE_PRIVATE: false, DOWNLOAD_PRIVATE_HOSTS: [] };
const strict = { DOWNLOAD_REFUSE_PRIVATE: true, DOWNLOAD_PRIVATE_HOSTS: ["NAS.lan"] };
const resolver =
  (...addresses: string[]) =>
  async () =>
    addresses.map((address) => ({ address, family: 4 }));

test.each(["169.254.7.7", "fe80::1", "::ffff:169.254.7.7", "64:ff9b::a9fe:707", "2002:a9fe:707::"])(
  "link-local %s is always refused",
  (address) => {
    expect(() => checkAddress("example.org", address, usual)).toThrow("link-local");
    expect(() => checkAddress("nas.lan", address, strict)).toThrow("link-local");
  },
);

test.each([
  "127.0.0.1",
  "0.0.0.0",
  "10.1.2.3",
  "172.16.0.1",
  "192.168.1.1",
  "100.64.0.1",
  "::1",
  "fd12::1",
  "::ffff:10.1.2.3",
])("private %s is refused only on request, and not for a listed host", (address) => {
  expect(() => checkAddress("example.org", address, usual)).not.toThrow();
  expect(() => checkAddress("example.org", address, strict)).toThrow("private address");
  expect(() => checkAddress("nas.lan", address, strict)).not.toThrow();
});

test.each(["172.32.0.1", "2a00::1", "64:ff9b::ac20:1"])("public %s passes", (address) => {
  expect(() => checkAddress("example.org", address, strict)).not.toThrow();
});

test.each(["0xa9fe0707", "2851997447", "0251.0376.7.7", "[fe80::1]", "[::ffff:a9fe:707]"])(
  "an address written as %s is recognised",
  (host) => {
    expect(() => checkWrittenAddress(new URL(`http://${host}/`), usual)).toThrow("link-local");
  },
);

test("a name is refused if any of its addresses is", async () => {
  const lookUp = (...addresses: string[]) =>
    new Promise((resolve) =>
      guardedLookup(usual, resolver(...addresses))("example.org", {}, (error, address) =>
        resolve(error?.message ?? address),
      ),
    );
  expect(await lookUp("172.32.0.1")).toBe("172.32.0.1");
  expect(await lookUp("172.32.0.1", "169.254.7.7")).toContain(
    "example.org (169.254.7.7) is a link-local",
  );
});

test("behind a proxy a name is checked where it can be looked up", async () => {
  const url = new URL("https://example.org/");
  await expect(checkHost(url, usual, resolver("169.254.7.7"))).rejects.toThrow("link-local");
  await expect(
    checkHost(url, usual, () => Promise.reject(new Error("no DNS"))),
  ).resolves.toBeUndefined();
});
