// The command line. Each command imports its code only when it runs, so that `--help` is quick.
import { Command } from "commander";
import { VERSION } from "../shared/version.js";

const SPEC_HELP = "a JSON file, - for standard input, or the JSON itself";
const ROLE_HELP = "viewer, editor or admin";

function addRoles(program: Command): void {
  program
    .command("start")
    .description("run every role in one process")
    .option("--music <dir>", "run a private MPD on this folder, with a stream to listen to")
    .option("--demo", "the same with audio that Rigira makes itself, and a sample schedule")
    .action(async (_, command: Command) =>
      (await import("./start.js")).start(command.optsWithGlobals()),
    );
  const roles = {
    scheduler: "turn alarms into jobs",
    worker: "prepare audio for events and the filler",
    player: "keep MPD playing, and put events on air",
    web: "serve the API, the console and Bull Board",
  };
  for (const name of ["scheduler", "worker", "player", "web"] as const) {
    const role = program
      .command(name)
      .description(`run one role: ${roles[name]}`)
      .action(async (_, command: Command) =>
        (await import("./role.js")).role(name, command.optsWithGlobals()),
      );
    if (name === "worker")
      role.option("--queues <names...>", "take only these of audiogen, download and filler");
  }
}

function addSchedule(program: Command): void {
  program
    .command("timegen")
    .description("print the next rings of a timespec")
    .argument("<spec>", SPEC_HELP)
    .option("--now <epoch>", "count from this instant")
    .option("--howmany <n>", "how many rings", "1")
    .action(async (spec: string, _, command: Command) =>
      (await import("./timegen.js")).timegen(spec, command.optsWithGlobals()),
    );
  program
    .command("audiogen")
    .description("print the URIs that an audiospec yields")
    .argument("<spec>", SPEC_HELP)
    .action(async (spec: string, _, command: Command) =>
      (await import("./audiogen.js")).audiogen(spec, command.optsWithGlobals()),
    );
  program
    .command("simulate")
    .description("show what would air, on a virtual clock")
    .option("--from <time>", "when to start (default: now)")
    .option("--hours <n>", "how long", "24")
    .option("--seed <n>", "for the random picks", "1")
    .option("--changes <spec>", `unsaved alarms, actions and dayparts: ${SPEC_HELP}`)
    .option("--json", "print JSON")
    .action(async (_, command: Command) =>
      (await import("./simulate.js")).simulateCommand(command.optsWithGlobals()),
    );
  program
    .command("import")
    .description("read a larigira db.json, or an export")
    .argument("<file>", "a file, or - for standard input")
    .option("--dry-run", "change nothing, and show each alarm with its next rings")
    .option("--overwrite", "replace stored records that have the same ids")
    .action(async (file: string, _, command: Command) =>
      (await import("./import.js")).importFile(file, command.optsWithGlobals()),
    );
  program
    .command("export")
    .description("print the schedule as JSON")
    .action(async (_, command: Command) =>
      (await import("./export.js")).exportSchedule(command.optsWithGlobals()),
    );
}

function addOperating(program: Command): void {
  program
    .command("status")
    .description("show what is on air, what is next, and which roles are alive")
    .option("--json", "print JSON")
    .action(async (_, command: Command) =>
      (await import("./status.js")).status(command.optsWithGlobals()),
    );
  program
    .command("doctor")
    .description("check the set-up, and say what to mend")
    .action(async (_, command: Command) =>
      (await import("./doctor.js")).doctor(command.optsWithGlobals()),
    );
  program
    .command("config")
    .description("print the settings in force, with secrets masked")
    .action(async (_, command: Command) =>
      (await import("./config.js")).config(command.optsWithGlobals()),
    );
  program
    .command("backup")
    .description("write all stored data to a file")
    .argument("<file>")
    .action(async (file: string, _, command: Command) =>
      (await import("./backup.js")).backup(file, command.optsWithGlobals()),
    );
  program
    .command("restore")
    .description("load a backup")
    .argument("<file>")
    .option("--force", "replace the data that is stored")
    .action(async (file: string, _, command: Command) =>
      (await import("./restore.js")).restore(file, command.optsWithGlobals()),
    );
}

function addCredentials(program: Command, name: "user" | "token"): void {
  const what = name === "user" ? "accounts" : "tokens";
  const load = () => import("./accounts.js");
  const group = program
    .command(name)
    .description(name === "user" ? "manage accounts" : "manage API tokens");
  group
    .command("add")
    .description(
      name === "user"
        ? "add one; the password comes from a prompt or standard input"
        : "add one, and print it",
    )
    .argument("<name>")
    .requiredOption("--role <role>", ROLE_HELP)
    .action(async (who: string, _, command: Command) =>
      (await load()).add(what, who, command.optsWithGlobals()),
    );
  group
    .command("list")
    .description("list them")
    .action(async (_, command: Command) => (await load()).list(what, command.optsWithGlobals()));
  group
    .command("remove")
    .description("remove one, which ends its access at once")
    .argument("<name>")
    .action(async (who: string, _, command: Command) =>
      (await load()).remove(what, who, command.optsWithGlobals()),
    );
  if (name === "token") return;
  group
    .command("password")
    .description("set a new password")
    .argument("<name>")
    .action(async (who: string, _, command: Command) =>
      (await load()).setPassword(who, command.optsWithGlobals()),
    );
}

export function createProgram(): Command {
  const program = new Command("rigira")
    .description("Radio automation for MPD")
    .version(VERSION)
    .option("--config <file>", "read settings from a KEY=value file")
    .configureHelp({ showGlobalOptions: true });
  addRoles(program);
  addSchedule(program);
  addOperating(program);
  addCredentials(program, "user");
  addCredentials(program, "token");
  return program;
}
