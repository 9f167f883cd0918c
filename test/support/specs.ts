/** A `randomdir` audiospec. */
export function folder(root: string) {
  return { kind: "randomdir", paths: [root] };
}
