import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "../../scripts/setup/run.js";
import { within } from "../../src/shared/clock.js";
import { onCleanUp } from "./clean-up.js";
import { tempDir } from "./temp-dir.js";
import { waitFor } from "./wait-for.js";

/** Settings by their plain names. An object is written as JSON, and undefined unsets. */
export type TestSettings = Record<string, string | number | boolean | object | undefined>;

export interface CliOptions {
  env?: NodeJS.ProcessEnv;
  /** Passed as `RIGIRA_*`. */
  settings?: TestSettings;
  stdin?: string | Uint8Array;
  /** The script to run, relative to dist/. Default `cli/main.js`. */
  entry?: string;
  /** The command that runs the script, such as `["ip", "netns", "exec", "a", "node"]`. */
  launcher?: string[];
  /** The default is the process's own new home folder. */
  cwd?: string;
}

export interface CliResult {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export type LogEntry = Record<string, unknown> & { level: string; msg: string };

let built = false;

/** Brings dist/ up to date, so that a test run on its own never judges an old build. */
export function ensureBuilt(): void {
  if (built) return;
  built = true;
  const script = join(ROOT, "scripts/build.js");
  const { status, stderr } = spawnSync("flock", [script, process.execPath, script]);
  if (status !== 0) console.warn(`The build failed:\n${stderr}`);
}

export function settingsEnv(settings: TestSettings): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(settings)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [
        `RIGIRA_${name}`,
        typeof value === "object" ? JSON.stringify(value) : String(value),
      ]),
  );
}

/** A running command, with all that it has printed. */
export class CliProcess {
  stdout = "";
  stderr = "";
  result: CliResult | undefined;
  readonly exited: Promise<CliResult>;
  readonly pid: number;

  constructor(readonly child: ChildProcessWithoutNullStreams) {
    this.pid = child.pid ?? Number.NaN;
    child.stdout.setEncoding("utf8").on("data", (text) => (this.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    child.stdin.on("error", () => {});
    child.on("error", (error) => (this.stderr += error.message));
    this.exited = new Promise((resolve) => {
      child.on("close", (code, signal) => {
        this.result = { code, signal, stdout: this.stdout, stderr: this.stderr };
        resolve(this.result);
      });
    });
    onCleanUp(() => child.kill("SIGKILL"));
  }

  /** The JSON lines of stderr. */
  logs(): LogEntry[] {
    const lines = this.stderr.split("\n").slice(0, -1);
    return lines.filter((line) => line.startsWith('{"')).map((line) => JSON.parse(line));
  }

  /** Waits until stdout or stderr has a match, and gives it. */
  waitForOutput(pattern: RegExp, timeoutMs = 30_000): Promise<RegExpExecArray> {
    const all = () => `${this.stdout}\n${this.stderr}`;
    return waitFor(() => pattern.exec(all()), {
      what: `the output ${pattern}`,
      timeoutMs,
      explain: all,
    });
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  /** Sends a signal, and waits for the exit. */
  stop(signal: NodeJS.Signals = "SIGTERM"): Promise<CliResult> {
    this.signal(signal);
    this.signal("SIGCONT");
    return within(40_000, `the command, sent ${signal},`, this.exited);
  }

  kill(): Promise<CliResult> {
    return this.stop("SIGKILL");
  }
}

/**
 * Starts the built command. It sees nothing of this environment but PATH, is in UTC, and has a home,
 * a TMPDIR and a DATA_DIR of its own. Its stdin stays open unless `stdin` is given.
 */
export function spawnCli(args: string[], options: CliOptions = {}): CliProcess {
  ensureBuilt();
  const home = tempDir();
  const { entry = "cli/main.js", launcher = [process.execPath], cwd = home } = options;
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: home,
    TZ: "UTC",
    LANG: "C.UTF-8",
    // A default under the weaker prefix, so that either prefix can override it.
    LARIGIRA_DATA_DIR: join(home, "data"),
    // Where nothing listens, so that no test ever meets the machine's own MPD.
    MPD_HOST: join(home, "no-mpd"),
    ...settingsEnv(options.settings ?? {}),
    ...options.env,
  };
  const [command = "", ...before] = launcher;
  const child = spawn(command, [...before, join(ROOT, "dist", entry), ...args], { cwd, env });
  const running = new CliProcess(child);
  if (options.stdin !== undefined) child.stdin.end(options.stdin);
  return running;
}

/** Runs the built command to its end. */
export function runCli(args: string[], options: CliOptions = {}): Promise<CliResult> {
  return spawnCli(args, { stdin: "", ...options }).exited;
}
