import { join } from "node:path";
import { Redis } from "ioredis";
import { redisPlan, redisSocket, redisUrl } from "../../src/cli/services/redis.js";
import { freePort } from "./free-port.js";
import { tempDir } from "./temp-dir.js";
import { TestServer } from "./test-server.js";

export interface RedisOptions {
  /** Also listen on TCP, and make `url` use it. A password implies it. */
  tcp?: boolean;
  password?: string;
  /** Further server settings. */
  settings?: Record<string, string | number>;
}

export type TestRedis = TestServer & {
  url: string;
  socket: string;
  port: number;
  /** Runs one command, such as `command("FLUSHALL")`. */
  command(name: string, ...args: (string | number)[]): Promise<unknown>;
};

/** A Redis of its own. It keeps nothing across a restart. */
export async function startRedis({
  tcp,
  password,
  settings,
}: RedisOptions = {}): Promise<TestRedis> {
  const dir = join(tempDir(), "redis");
  const port = tcp || password ? await freePort() : 0;
  const server = new TestServer(
    redisPlan(dir, { port, bind: "127.0.0.1", requirepass: password ?? "", ...settings }),
  );
  await server.start();
  const socket = redisSocket(dir);
  const login = password ? `:${encodeURIComponent(password)}@` : "";
  return Object.assign(server, {
    url: port ? `redis://${login}127.0.0.1:${port}` : redisUrl(dir),
    socket,
    port,
    async command(name: string, ...args: (string | number)[]) {
      const client = new Redis({ path: socket, password, retryStrategy: () => null });
      client.on("error", () => {});
      return client.call(name, ...args).finally(() => client.disconnect());
    },
  });
}
