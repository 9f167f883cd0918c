// What depends on the process's environment is tested through `rigira audiogen`.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { type CliOptions, runCli, tempDir } from "../../../support/index.js";
import { soundOf } from "../../../support/network-action.js";
import {
  certificate,
  file,
  type Route,
  redirect,
  startOrigin,
  toneBytes,
} from "../../../support/origin-server.js";

async function fetchAll(urls: string[], options: CliOptions) {
  const result = await runCli(["audiogen", "-"], {
    ...options,
    stdin: JSON.stringify({ kind: "http", urls }),
  });
  const paths = [...result.stdout.matchAll(/^file:\/\/(.*)$/gm)].map(([, path]) => path ?? "");
  return { ...result, sounds: () => paths.map((path) => soundOf(readFileSync(path))) };
}

test("redirects lead from http to https and back, and a long transfer over https resumes", async () => {
  const long = await toneBytes(440, { format: "wav", seconds: 60 });
  const tls = certificate();
  const plain = await startOrigin({ "/file": file(long) });
  const secure = await startOrigin(
    { "/file": file(long, { breakAfter: 6e6 }), "/down": redirect(plain.url("/file")) },
    tls,
  );
  plain.routes["/up"] = redirect(secure.url("/file"));
  const { sounds } = await fetchAll([plain.url("/up"), secure.url("/down")], {
    env: { NODE_EXTRA_CA_CERTS: tls.path },
  });
  expect(sounds()).toEqual([long, long].map(soundOf));
  expect(secure.statuses("/file")).toEqual([200, 206]);
});

test("the proxy variables are honoured, with a login and with exceptions", async () => {
  const [show, cached] = await Promise.all([toneBytes(440), toneBytes(660)]);
  const tls = certificate();
  const secure = await startOrigin({ "/a": file(show) }, tls);
  const behind = await startOrigin();
  const exempt = await startOrigin({ "/a": file(show) });
  const proxy = await startOrigin({ "/a": file(cached) });
  const tunnels: string[] = [];
  proxy.server.on("connect", (request, client) => {
    tunnels.push(`${request.url} ${request.headers["proxy-authorization"]}`);
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    const onward = connect(secure.port, "127.0.0.1").on("error", () => {});
    client
      .on("error", () => {})
      .pipe(onward)
      .pipe(client);
  });

  const address = proxy.url().replace("//", "//dj:pw@");
  const env = {
    http_proxy: address,
    HTTPS_PROXY: address,
    no_proxy: `127.0.0.1:${exempt.port}`,
    NODE_EXTRA_CA_CERTS: tls.path,
  };
  const { sounds } = await fetchAll(
    [behind, secure, exempt].map(({ url }) => url("/a")),
    { env },
  );
  expect(sounds()).toEqual([cached, show, show].map(soundOf));
  expect(proxy.requests().map(({ url }) => url)).toEqual([behind.url("/a")]);
  expect(tunnels).toEqual([`127.0.0.1:${secure.port} Basic ZGo6cHc=`]);
  expect(secure.requests()[0]?.headers["proxy-authorization"]).toBeUndefined();
});

const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/tmp"]).status === 0;

test.skipIf(!canMount)(
  "a disk that fills up fails that item alone, and keeps no partial file",
  async () => {
    const [long, short] = await Promise.all([
      toneBytes(440, { format: "wav", seconds: 60 }),
      toneBytes(660),
    ]);
    const chunked: Route = (_, response) => response.write(long, () => response.end());
    const origin = await startOrigin({ "/long": chunked, "/short": file(short) });
    // The small disk exists only inside the command's own mount namespace.
    const script =
      'mount -t tmpfs -o size=1m none "$0" && "$@" && find "$0" -name "*.data" -printf "kept %s\\n"';
    const dir = tempDir();
    const { stdout, stderr } = await fetchAll(["/long", "/short"].map(origin.url), {
      launcher: ["unshare", "-rm", "sh", "-c", script, dir, process.execPath],
      settings: { SPOOL_DIR: dir },
    });
    expect(stderr).toContain(`${origin.url("/long")}: the spool's disk is full`);
    expect(stdout.trim().split("\n")).toEqual([
      expect.stringMatching(/^file:.*\.mp3$/),
      `kept ${short.length}`,
    ]);
  },
);
