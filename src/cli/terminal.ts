import { userInfo } from "node:os";

/** Users' text, with nothing in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Lines whose cells are padded into columns. */
export function columns(rows: string[][]): string {
  const widths = rows.reduce<number[]>(
    (found, row) =>
      Object.assign(
        found,
        row.map((cell, index) => Math.max(cell.length, found[index] ?? 0)),
      ),
    [],
  );
  return rows
    .map((row) =>
      row
        .map((cell, index) => printable(cell).padEnd(widths[index] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Who to record as having made a change with a command. */
export function commandLineUser(): string {
  try {
    return `${userInfo().username} on the command line`;
  } catch {
    // A container may run under a user that has no name.
    return "the command line";
  }
}
