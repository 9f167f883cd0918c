import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { createProgram } from "../src/cli/program.js";
import { loadRegistry } from "../src/cli/registry.js";
import { loadSettings } from "../src/shared/config/load-settings.js";
import { SETTING_NAMES } from "../src/shared/config/settings.js";
import { commonActionFields } from "../src/shared/kinds/audiospec.js";
import { commonAlarmFields } from "../src/shared/kinds/timespec.js";
import { operations } from "../src/web/api/table.js";

const ROOT = new URL("..", import.meta.url).pathname;
const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const manual = pages.map(textOf).join("\n");
const absent = (names, text = manual) =>
  names.filter(
    (name) => !new RegExp(`\`[^\`\\n]*(?<![\\w-])${name}(?![\\w-])[^\`\\n]*\``).test(text),
  );

test("every setting is in the manual", () => {
  expect(absent([...SETTING_NAMES, "NO_SUCH_SETTING"])).toEqual(["NO_SUCH_SETTING"]);
});

test("every kind and filter is in the reference, and each of its fields in the manual", async () => {
  const { alarms, actions, filters } = await loadRegistry(loadSettings({}).settings);
  const kinds = [...alarms.values(), ...actions.values(), ...filters.values()];
  expect(
    absent(
      kinds.map(({ name }) => name),
      textOf("docs/alarms-and-actions.md"),
    ),
  ).toEqual([]);
  const schemas = [...kinds.map(({ schema }) => schema), commonAlarmFields, commonActionFields];
  expect(absent(schemas.flatMap(({ shape }) => Object.keys(shape)))).toEqual([]);
});

test("every command and flag is in the manual", () => {
  const { commands } = createProgram();
  expect(
    absent(
      commands.map((command) => `rigira ${command.name()}`),
      textOf("docs/operating.md"),
    ),
  ).toEqual([]);
  const flags = commands
    .flatMap((command) => [command, ...command.commands])
    .flatMap(({ options }) => options.map(({ long }) => long));
  expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
});

test("every route is in the manual", () => {
  expect(
    operations.map(({ path }) => /^\/[^/]+/.exec(path)[0]).filter((path) => !manual.includes(path)),
  ).toEqual([]);
});

test("every link between pages leads somewhere", () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
