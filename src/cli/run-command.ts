import { codeOf, messageOf, UserError } from "../shared/errors.js";

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write("", resolve));
}

/** Runs a command to its end and exits. An error is shown without its stack, unless DEBUG is set. */
export async function runCommand(command: () => Promise<unknown>): Promise<never> {
  // The reader has gone, as after `| head`.
  process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? 0 : 1));
  // A closed terminal must not take the station off air.
  process.stderr.on("error", () => {});
  try {
    await command();
  } catch (error) {
    const debug = /^(true|1)$/i.test(process.env.RIGIRA_DEBUG ?? process.env.LARIGIRA_DEBUG ?? "");
    const isExpected = error instanceof UserError;
    console.error(
      `rigira: ${messageOf(error)}${isExpected || debug ? "" : " (RIGIRA_DEBUG=true shows more)"}`,
    );
    if (debug && !isExpected) console.error(error);
    process.exitCode = 1;
  }
  await Promise.all([drained(process.stdout), drained(process.stderr)]);
  // A plugin's timer, or a socket to a server that hangs, must not keep the process alive.
  process.exit();
}
