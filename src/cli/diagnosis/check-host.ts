// The checks that need no database.

import { access, constants, statfs } from "node:fs/promises";
import { Redis } from "ioredis";
import { within } from "../../shared/clock.js";
import type { Settings } from "../../shared/config/settings.js";
import { messageOf } from "../../shared/errors.js";
import { redisAddress } from "../../shared/queues/queues.js";
import type { Spool } from "../../shared/spool/spool.js";
import type { Finding } from "../../shared/station/reports.js";
import { maskUrls } from "../../shared/text/secrets.js";
import { Zone } from "../../shared/timegen/zone.js";
import {
  FFMPEG,
  installAdvice,
  missingOf,
  REDIS,
  type SystemPackage,
} from "../services/system-packages.js";
import { checkMpd } from "./check-mpd.js";
import { fault, ok, warning } from "./findings.js";

const REDIS_TIMEOUT_MS = 3000;

function checkInstalled(check: string, needed: SystemPackage, message: string): Finding {
  const missing = missingOf([needed]);
  return missing.length === 0
    ? ok(check, message)
    : fault(check, `${needed.name} is not installed`, installAdvice(missing));
}

async function checkRedis({ REDIS_URL }: Settings): Promise<Finding> {
  if (!REDIS_URL) return checkInstalled("Redis", REDIS, "`rigira start` runs a private Redis");
  const redis = new Redis(redisAddress(REDIS_URL), {
    lazyConnect: true,
    retryStrategy: () => null,
  });
  let cause: unknown;
  redis.on("error", (error) => {
    cause ??= error;
  });
  try {
    const info = await within(
      REDIS_TIMEOUT_MS,
      "it",
      redis.connect().then(() => redis.info()),
    );
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? "noeviction";
    if (policy === "noeviction")
      return ok("Redis", `Redis ${/^redis_version:(\S+)/m.exec(info)?.[1]} answers`);
    return warning(
      "Redis",
      `its maxmemory-policy is ${policy}, so it may drop jobs`,
      "set `maxmemory-policy noeviction` in redis.conf",
    );
  } catch (error) {
    return fault(
      "Redis",
      `cannot reach ${maskUrls(REDIS_URL)}: ${messageOf(cause ?? error)}`,
      "start Redis, or correct REDIS_URL",
    );
  } finally {
    redis.disconnect();
  }
}

async function checkDisk(dir: string, { LOW_DISK_SPACE }: Settings): Promise<Finding> {
  const { bavail, bsize } = await statfs(dir);
  const message = `${Math.round((bavail * bsize) / 1024 ** 2)} MB is free for ${dir}`;
  return bavail * bsize >= LOW_DISK_SPACE
    ? ok("Disk space", message)
    : warning(
        "Disk space",
        `only ${message}`,
        "make room, or move SPOOL_DIR or DATA_DIR to a larger disk",
      );
}

async function checkSpool(spool: Spool, settings: Settings): Promise<Finding> {
  try {
    await spool.ensure();
    await access(spool.dir, constants.W_OK);
    return await checkDisk(spool.dir, settings);
  } catch (error) {
    return fault(
      "Spool",
      messageOf(error),
      "set SPOOL_DIR to a folder that this user can write to",
    );
  }
}

function checkZone({ TIMEZONE }: Settings): Finding {
  const message = `it is ${Zone.named(TIMEZONE).local(Date.now())} in ${TIMEZONE}`;
  return TIMEZONE === "UTC"
    ? warning(
        "Time zone",
        message,
        "unless the station really keeps UTC, set TIMEZONE to its zone, such as Europe/Rome",
      )
    : ok("Time zone", message);
}

export async function checkThisHost(settings: Settings, spool: Spool): Promise<Finding[]> {
  const dataDisk = await checkDisk(settings.DATA_DIR, settings).catch(() => undefined);
  return [
    ...(await checkMpd(settings, spool)),
    await checkRedis(settings),
    checkInstalled("ffmpeg", FFMPEG, "ffmpeg is installed"),
    await checkSpool(spool, settings),
    ...(dataDisk && dataDisk.level !== "ok" ? [dataDisk] : []),
    checkZone(settings),
  ];
}
