// The kinds that the station knows, plugins' too. They change only with a restart.
import { type ComponentChildren, createContext } from "preact";
import { useContext } from "preact/hooks";
import { get } from "../api/client.js";
import { may } from "../api/session.js";
import type { Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { kindOf } from "../text/names.js";
import { Await } from "../ui/states.js";
import { isSpec, withFields } from "./spec.js";

/** As much of JSON Schema as the forms go by. */
export interface Schema {
  type?: string | string[];
  format?: string;
  title?: string;
  description?: string;
  default?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  items?: Schema;
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
}

export interface Kind {
  name: string;
  description: string;
  schema: Schema;
  admin_only?: boolean;
}

export type Kinds = Record<"alarms" | "actions" | "filters", Kind[]>;

const KindsContext = createContext<Kinds>({ alarms: [], actions: [], filters: [] });
let fetched: Kinds | undefined;

export function WithKinds({ children }: { children(kinds: Kinds): ComponentChildren }) {
  const query = useQuery(async () => (fetched ??= await get<Kinds>("/kinds")));
  return (
    <Await query={{ ...query, data: query.data ?? fetched }}>
      {(kinds) => <KindsContext.Provider value={kinds}>{children(kinds)}</KindsContext.Provider>}
    </Await>
  );
}

export function useKinds(): Kinds {
  return useContext(KindsContext);
}

export function findKind(kinds: Kind[], spec: Spec): Kind | undefined {
  return kinds.find(({ name }) => name === kindOf(spec));
}

export function fieldNames(kind: Kind | undefined): string[] {
  return Object.keys(kind?.schema.properties ?? {}).filter((name) => name !== "kind");
}

/** Whether the user's role covers an audiospec and its fallbacks. */
export function mayUse(kinds: Kinds, spec: unknown): boolean {
  if (may("admin") || !isSpec(spec)) return true;
  return !findKind(kinds.actions, spec)?.admin_only && mayUse(kinds, spec.fallback);
}

/** Drops the old kind's fields that the new one lacks, or takes in another sense. */
export function withKind(kinds: Kind[], spec: Spec, name: string): Spec {
  const before = findKind(kinds, spec)?.schema.properties ?? {};
  const after = findKind(kinds, { kind: name })?.schema.properties ?? {};
  const stale = Object.keys(before).filter(
    (field) => !after[field] || after[field].format !== before[field]?.format,
  );
  return withFields(spec, {
    ...Object.fromEntries(stale.map((field) => [field, undefined])),
    kind: name,
  });
}
