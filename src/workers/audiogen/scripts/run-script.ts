import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { homedir } from "node:os";
import { within } from "../../../shared/clock.js";
import type { Settings } from "../../../shared/config/settings.js";
import { codeOf } from "../../../shared/errors.js";
import { giveWay } from "../../../shared/right-of-way.js";
import { formatDuration } from "../../../shared/timegen/duration.js";

const MAX_STDERR_BYTES = 16 * 1024;
/** A daemon that the script left in a session of its own may hold its output open for ever. */
const DRAIN_MS = 1000;

/**
 * Is told a session's id, and kills all in that session when its input closes. The kernel closes it
 * when the worker dies, by whatever signal. Where there is no /proc, it kills the process group.
 */
const REAPER = `
  read id || exit
  read _
  kill -KILL -$id
  for file in /proc/[0-9]*/stat; do
    read -r line < "$file" || continue
    set -- \${line##*) }
    [ "$4" = "$id" ] && kill -KILL "-$3"
  done`;

export interface ScriptResult {
  stdout: Buffer;
  /** The end of it. */
  stderr: Buffer;
  /** What went wrong, if anything. */
  failure: string | undefined;
}

function environment({ MPD_HOST, MPD_PORT, TMPDIR }: Settings): NodeJS.ProcessEnv {
  const { HOME = homedir(), PATH = "/usr/local/bin:/usr/bin:/bin" } = process.env;
  return { HOME, PATH, MPD_HOST, MPD_PORT: String(MPD_PORT), TMPDIR };
}

async function failureOf(script: ChildProcess): Promise<string | undefined> {
  try {
    const [code, signal] = await once(script, "exit");
    if (code === 0) return undefined;
    return signal ? `it was killed by ${signal}` : `it exited with status ${code}`;
  } catch (error) {
    return codeOf(error) === "ENOENT"
      ? "the program on its #! line does not exist; Windows line ends cause that too"
      : `it cannot be started (${codeOf(error)})`;
  }
}

/** Runs a script within its limits. When this returns, all that the script started has ended. */
export async function runScript(
  path: string,
  args: readonly string[],
  { settings, signal }: { settings: Settings; signal: AbortSignal },
): Promise<ScriptResult> {
  await giveWay();
  signal.throwIfAborted();
  const own = { cwd: "/", detached: true };
  const reaper = spawn("/bin/sh", ["-c", REAPER], { ...own, stdio: ["pipe", "ignore", "ignore"] });
  reaper.stdin.on("error", () => {});
  await once(reaper, "spawn");
  const reaped = once(reaper, "exit");

  const chunks: Buffer[] = [];
  let stderr = Buffer.alloc(0);
  let failure: string | undefined;
  const stop = (why?: string): void => {
    failure ??= why;
    reaper.stdin.end();
  };
  const onAbort = (): void => stop("it was cancelled");
  const timeout = `it ran for more than ${formatDuration(settings.SCRIPT_TIMEOUT)} (SCRIPT_TIMEOUT)`;
  const timer = setTimeout(stop, settings.SCRIPT_TIMEOUT * 1000, timeout);
  signal.addEventListener("abort", onAbort);
  try {
    const env = environment(settings);
    const script = spawn(path, args, { ...own, env, stdio: ["ignore", "pipe", "pipe"] });
    if (script.pid !== undefined) reaper.stdin.write(`${script.pid}\n`);
    const closed = new Promise((resolve) => script.on("close", resolve));
    let outputBytes = 0;
    script.stdout.on("data", (chunk: Buffer) => {
      outputBytes += chunk.length;
      if (outputBytes <= settings.SCRIPT_MAX_OUTPUT) chunks.push(chunk);
      else stop(`it printed more than ${settings.SCRIPT_MAX_OUTPUT} bytes (SCRIPT_MAX_OUTPUT)`);
    });
    script.stderr.on("data", (chunk: Buffer) => {
      stderr = Buffer.concat([stderr, chunk]).subarray(-MAX_STDERR_BYTES);
    });
    stop(await failureOf(script));
    clearTimeout(timer);
    await reaped;
    await within(DRAIN_MS, "the script", closed).catch(() => {});
    script.stdout.destroy();
    script.stderr.destroy();
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", onAbort);
    stop();
  }
  signal.throwIfAborted();
  return { stdout: Buffer.concat(chunks), stderr, failure };
}
