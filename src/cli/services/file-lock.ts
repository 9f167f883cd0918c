// Kernel locks (flock) end with their holder, so none is ever stale after `kill -9` or a reboot.
import { spawnSync } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { pause } from "../../shared/clock.js";
import { codeOf, messageOf, UserError } from "../../shared/errors.js";

type Mode = "exclusive" | "shared";

export interface FileLock {
  /** A child that inherits this holds the lock too. */
  fd: number;
  release(): void;
}

const OPEN = constants.O_RDWR | constants.O_CREAT;
const DARWIN_LOCK = { shared: 0x10, exclusive: 0x20 };

function openLockedOnDarwin(file: string, mode: Mode): number | undefined {
  try {
    return openSync(file, OPEN | constants.O_NONBLOCK | DARWIN_LOCK[mode], 0o600);
  } catch (error) {
    if (codeOf(error) === "EAGAIN") return undefined;
    throw error;
  }
}

/** Node cannot call flock. The lock belongs to the open file, so a child can take it for us. */
function openLocked(file: string, mode: Mode): number | undefined {
  const fd = openSync(file, OPEN, 0o600);
  const { status, signal, error, stderr } = spawnSync(
    "flock",
    ["-n", mode === "shared" ? "-s" : "-x", "3"],
    {
      stdio: ["ignore", "ignore", "pipe", fd],
      env: { PATH: `${process.env.PATH}:/usr/bin:/bin` },
    },
  );
  if (status === 0) return fd;
  closeSync(fd);
  if (signal) return openLocked(file, mode);
  if (status === 1) return undefined;
  const cause = error ? `${messageOf(error)}. Install util-linux` : String(stderr).trim();
  throw new UserError(`cannot lock ${file}: ${cause}`);
}

/** Takes the lock, or gives undefined if another holder stands in the way. */
export function tryLock(file: string, mode: Mode = "exclusive"): FileLock | undefined {
  const fd = (process.platform === "darwin" ? openLockedOnDarwin : openLocked)(file, mode);
  if (fd === undefined) return undefined;
  let held = true;
  return {
    fd,
    release() {
      if (held) closeSync(fd);
      held = false;
    },
  };
}

export async function waitForLock(file: string, mode: Mode = "exclusive"): Promise<FileLock> {
  for (;;) {
    const lock = tryLock(file, mode);
    if (lock) return lock;
    await pause(50);
  }
}
