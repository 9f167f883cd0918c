import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import {
  closeSync,
  existsSync,
  ftruncateSync,
  openSync,
  readFileSync,
  statSync,
  writeSync,
} from "node:fs";
import { pause, untilBeat } from "../../shared/clock.js";
import { codeOf, messageOf, UserError } from "../../shared/errors.js";
import { Waker } from "../../shared/waker.js";
import { type FileLock, tryLock } from "./file-lock.js";

export interface Launch {
  command: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
  uid?: number;
  gid?: number;
}

/** How to run one kind of server. */
export interface ServerPlan {
  name: string;
  /** Its working folder. `DIR.pid` and `DIR.log` lie beside it. */
  dir: string;
  /** The signal that makes it shut down cleanly. */
  stopSignal: NodeJS.Signals;
  /** It counts as hung once it has not answered for this long. Unset where it may take its time. */
  hangLimitMs?: number;
  /** Makes `dir` ready. It is called only while no such server runs. */
  prepare(): Promise<Launch>;
  answers(): Promise<boolean>;
}

const START_LIMIT_MS = 120_000;
const STOP_LIMIT_MS = 10_000;
/** Only a child of this process announces its end. */
const ADOPTED_POLL_MS = 500;

/** A process that died but was not reaped, as happens in a container without an init, is dead. */
export function isAlive(pid: number): boolean {
  try {
    if (process.platform !== "linux") return process.kill(pid, 0);
    return !/\) [ZX] [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

async function goneWithin(pid: number, ms: number): Promise<boolean> {
  const deadline = performance.now() + ms;
  while (isAlive(pid) && performance.now() < deadline) await pause(10);
  return !isAlive(pid);
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (codeOf(error) !== "ESRCH") throw error;
  }
}

/**
 * A server that outlives the process that started it, and that any later process can find. The
 * server holds a lock on its pid file, so a number in there is trusted only while it is true.
 */
export class Server {
  readonly logFile: string;
  private readonly pidFile: string;
  private child: ChildProcess | undefined;

  constructor(readonly plan: ServerPlan) {
    this.logFile = `${plan.dir}.log`;
    this.pidFile = `${plan.dir}.pid`;
  }

  private recordedPid(): number | undefined {
    const pid = Number(readFileSync(this.pidFile, "latin1"));
    return pid > 1 && isAlive(pid) ? pid : undefined;
  }

  /** The running server's process id, whoever started it. */
  pid(): number | undefined {
    if (!existsSync(this.pidFile)) return undefined;
    const free = tryLock(this.pidFile, "shared");
    free?.release();
    return free ? undefined : this.recordedPid();
  }

  /** Starts the server, or adopts the one that runs. It may not answer yet. */
  async launch(): Promise<{ pid: number; adopted: boolean }> {
    const deadline = performance.now() + START_LIMIT_MS;
    while (performance.now() < deadline) {
      const lock = tryLock(this.pidFile);
      if (lock) return { pid: await this.spawn(lock).finally(lock.release), adopted: false };
      const pid = this.pid();
      if (pid !== undefined) return { pid, adopted: true };
      // Another process is starting it, or the children of a dead one have yet to notice.
      await pause(50);
    }
    throw new UserError(
      `what is left of an earlier ${this.plan.name} still holds ${this.pidFile}. ` +
        "End the processes that `fuser` lists for that file",
    );
  }

  private async spawn(lock: FileLock): Promise<number> {
    ftruncateSync(lock.fd);
    const { command, args, env, ...account } = await this.plan.prepare();
    const log = openSync(this.logFile, "a", 0o600);
    try {
      const child = spawn(command, args, {
        ...account,
        cwd: this.plan.dir,
        env: { PATH: process.env.PATH, ...env },
        // Its own session keeps Ctrl-C from reaching it before the roles have stopped.
        detached: true,
        stdio: ["ignore", log, log, lock.fd],
      });
      child.unref();
      if (child.pid === undefined) throw (await once(child, "error"))[0];
      writeSync(lock.fd, `${child.pid}\n`, 0);
      this.child = child;
      return child.pid;
    } catch (error) {
      throw new UserError(`cannot run ${command}: ${messageOf(error)}`);
    } finally {
      closeSync(log);
    }
  }

  /** Starts or adopts the server, and waits until it answers. */
  async start(signal?: AbortSignal): Promise<{ pid: number; adopted: boolean }> {
    const logStart = statSync(this.logFile, { throwIfNoEntry: false })?.size ?? 0;
    const started = await this.launch();
    const deadline =
      performance.now() +
      (started.adopted && this.plan.hangLimitMs ? this.plan.hangLimitMs : START_LIMIT_MS);
    while (!signal?.aborted && !(await this.plan.answers())) {
      const alive = isAlive(started.pid);
      if (alive && performance.now() < deadline) {
        await pause(10);
        continue;
      }
      if (alive) await this.kill();
      if (started.adopted) return this.start(signal);
      const said = readFileSync(this.logFile).subarray(logStart).toString().trim().split("\n");
      throw new UserError(
        `${this.plan.name} did not start. The end of ${this.logFile}:\n${said.slice(-8).join("\n")}`,
      );
    }
    return started;
  }

  /** Waits for `ms`, or until `signal` aborts. False as soon as the process `pid` is gone. */
  async livesFor(pid: number, ms: number, signal: AbortSignal): Promise<boolean> {
    const child = this.child?.pid === pid ? this.child : undefined;
    const waker = new Waker();
    const deadline = performance.now() + ms;
    child?.once("exit", waker.wake);
    signal.addEventListener("abort", waker.wake);
    const lives = (): boolean =>
      child ? (child.exitCode ?? child.signalCode) === null : isAlive(pid);
    while (lives() && !signal.aborted && performance.now() < deadline) {
      await waker.sleep(child ? deadline - performance.now() + 1 : untilBeat(ADOPTED_POLL_MS));
    }
    child?.off("exit", waker.wake);
    signal.removeEventListener("abort", waker.wake);
    return lives();
  }

  /** Shuts the server down, by force if it will not go. */
  async stop(): Promise<void> {
    const pid = this.pid();
    if (pid === undefined) return;
    send(pid, this.plan.stopSignal);
    send(pid, "SIGCONT");
    if (!(await goneWithin(pid, STOP_LIMIT_MS))) await this.kill();
  }

  async kill(): Promise<void> {
    const pid = this.pid();
    if (pid === undefined) return;
    send(pid, "SIGKILL");
    await goneWithin(pid, STOP_LIMIT_MS);
  }
}
