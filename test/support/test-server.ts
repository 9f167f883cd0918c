import { readFileSync } from "node:fs";
import { Server } from "../../src/cli/services/server.js";

/** A real server that a test may `stop`, `kill`, `start`, `restart`, `freeze` and `thaw`. */
export class TestServer extends Server {
  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** SIGSTOP, to its children too: connections stay open and get no answer. */
  freeze(): void {
    this.signalFamily("SIGSTOP");
  }

  thaw(): void {
    this.signalFamily("SIGCONT");
  }

  logs(): string {
    return readFileSync(this.logFile, "utf8");
  }

  private signalFamily(signal: NodeJS.Signals): void {
    const pid = this.pid();
    if (pid === undefined) return;
    process.kill(pid, signal);
    for (const child of readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ??
      []) {
      try {
        process.kill(Number(child), signal);
      } catch {}
    }
  }
}
