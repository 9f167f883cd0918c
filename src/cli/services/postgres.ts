import { execFile } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { chmod, chown, mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { messageOf, UserError } from "../../shared/errors.js";
import { type Account, postgresBinaries } from "./postgres-binaries.js";
import type { ServerPlan } from "./server.js";
import { shortPath } from "./short-path.js";

const NOBODY = 65_534;
const ROOT_CACHE = "/var/cache/rigira-postgres";
const run = promisify(execFile);

/** Sized for one station: little memory, few processes, and no waking while idle. */
const TUNING = {
  listen_addresses: "",
  unix_socket_directories: ".",
  max_connections: 100,
  shared_buffers: "16MB",
  maintenance_work_mem: "16MB",
  // POSIX shared memory would be deleted by systemd when the user logs out.
  dynamic_shared_memory_type: "mmap",
  io_method: "sync",
  jit: "off",
  max_parallel_workers_per_gather: 0,
  max_logical_replication_workers: 0,
  wal_level: "minimal",
  max_wal_senders: 0,
  min_wal_size: "32MB",
  max_wal_size: "128MB",
  autovacuum_naptime: "5min",
  bgwriter_delay: "10s",
  log_checkpoints: "off",
  timezone: "UTC",
};

/** PostgreSQL refuses to run as root, so root runs it as the owner of its files, or as nobody. */
function accountFor(dir: string): Account {
  if (process.getuid?.() !== 0) return {};
  const found = statSync(dir, { throwIfNoEntry: false });
  return found?.uid ? { uid: found.uid, gid: found.gid } : { uid: NOBODY, gid: NOBODY };
}

/** The account may be barred from a folder above the cluster, but it is started inside it. */
function seenBy(account: Account, dir: string): string {
  return account.uid !== undefined && process.platform === "linux" ? "/proc/self/cwd" : dir;
}

async function createCluster(dir: string, bin: string, account: Account): Promise<void> {
  // Made under another name, so that an interrupted first start leaves no half of a cluster.
  const draft = `${dir}.new`;
  await rm(draft, { recursive: true, force: true, maxRetries: 5 });
  await mkdir(draft, { recursive: true, mode: 0o700 });
  await chown(draft, account.uid ?? -1, account.gid ?? -1);
  const args = [
    ...["--pgdata", seenBy(account, draft), "--username=rigira", "--auth=trust", "--encoding=UTF8"],
    ...["--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"],
  ];
  try {
    await run(join(bin, "initdb"), args, { ...account, cwd: draft, env: { TZ: "UTC" } });
    await rename(draft, dir);
  } catch (error) {
    throw new UserError(`cannot create the database in ${dir}: ${messageOf(error)}`);
  }
}

async function checkVersion(dir: string, major: string): Promise<void> {
  const written = (await readFile(join(dir, "PG_VERSION"), "utf8")).trim();
  if (written === major) return;
  throw new UserError(
    `${dir} was written by PostgreSQL ${written}, and this Rigira brings PostgreSQL ${major}. ` +
      "Run `rigira backup` with the Rigira that wrote it, move that folder away, and run `rigira restore`",
  );
}

/** A PostgreSQL in `dir`, which only its owner can enter, with its socket in there too. */
export function postgresPlan(dir: string, extra: Record<string, string | number> = {}): ServerPlan {
  return {
    name: "PostgreSQL",
    dir,
    stopSignal: "SIGINT",
    async prepare() {
      const account = accountFor(dir);
      const cacheDir = account.uid === undefined ? dirname(dir) : ROOT_CACHE;
      const { bin, major } = await postgresBinaries(account, cacheDir);
      if (!existsSync(join(dir, "PG_VERSION"))) await createCluster(dir, bin, account);
      await checkVersion(dir, major);
      // A copy of the data directory, made by root, has lost its owner and perhaps its mode.
      if (account.uid !== undefined && statSync(dir).uid !== account.uid) {
        await run("chown", ["-R", `${account.uid}:${account.gid}`, dir]);
      }
      await chmod(dir, 0o700);
      // No server runs, but PostgreSQL would believe these if their pid has been used again.
      const stale = (await readdir(dir)).filter((name) =>
        /^(postmaster\.pid|\.s\.PGSQL)/.test(name),
      );
      for (const name of stale) await rm(join(dir, name));
      const settings = Object.entries({ ...TUNING, ...extra }).map(([key, to]) => `--${key}=${to}`);
      const args = ["-D", seenBy(account, dir), ...settings];
      return { command: join(bin, "postgres"), args, ...account };
    },
    async answers() {
      const state = await readFile(join(dir, "postmaster.pid"), "utf8").catch(() => "");
      return /^ready/m.test(state);
    },
  };
}

export function postgresUrl(dir: string, database = "postgres", port = 5432): string {
  return `postgresql://rigira@localhost:${port}/${database}?host=${shortPath(dir)}`;
}
