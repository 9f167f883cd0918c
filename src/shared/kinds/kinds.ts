// What a kind of alarm, a kind of action and a filter are. Built-in ones and plugins use the same.
import type { z } from "zod";
import type { Settings } from "../config/settings.js";
import type { Item } from "../items/item.js";
import type { Zone } from "../timegen/zone.js";
import type { AudioContext } from "./audio-context.js";

interface Described {
  /** What users write as `kind`, or in a list of filters. */
  name: string;
  description: string;
}

/** The first ring strictly after an instant, in epoch milliseconds; undefined if there is none. */
export type NextRing = (afterMs: number) => number | undefined;

export interface AlarmKind<Schema extends z.ZodObject = z.ZodObject> extends Described {
  /** The kind's own fields. Those that every alarm takes are added to it. */
  schema: Schema;
  rings(spec: z.output<Schema>, zone: Zone): NextRing;
}

/** A folder with all below it, or the songs in MPD's database whose URIs start with a prefix. */
export interface LibraryPlace {
  type: "folder" | "mpd";
  root: string;
}

/** The tracks that a kind picks from at random. */
export interface Pool {
  places: LibraryPlace[];
  /** Whether the rotation rules apply. */
  rotation: boolean;
}

export interface ActionKind<Schema extends z.ZodObject = z.ZodObject> extends Described {
  /** The kind's own fields. `nick`, `lead` and `fallback` are added to it. */
  schema: Schema;
  /** Whether only an admin may use it. @default false */
  adminOnly?: boolean;
  /**
   * Whether this spec needs the network and no local file. It then goes to the download queue, is
   * prepared well ahead, and is run again shortly before the ring. @default false
   */
  downloads?(spec: z.output<Schema>): boolean;
  /**
   * Whether `generate` changes nothing, runs nothing and fetches nothing for this spec, so that
   * the simulator may call it. @default false
   */
  onlyReads?(spec: z.output<Schema>): boolean;
  /** The local files and folders that the spec needs, for `rigira doctor` to check. */
  localPaths?(spec: z.output<Schema>, settings: Settings): string[];
  /** For a kind that picks at random: lets the filler choose among the same tracks by length. */
  pool?(spec: z.output<Schema>): Pool;
  /** Passes the audio to `context.add`, in playing order. An error's message becomes the reason. */
  generate(spec: z.output<Schema>, context: AudioContext): Promise<void>;
}

export type Verdict = { pass: true } | { pass: false; reason: string };

export interface FilterInput {
  event: {
    nick: string | null;
    ringAtMs: number;
    priority: number;
    items: readonly Item[];
    /** Undefined when the length of an item is unknown. */
    durationSeconds: number | undefined;
  };
  /** How long the current song keeps the event waiting. Undefined if nothing plays, or unknown. */
  remainingSeconds: number | undefined;
  nowMs: number;
  settings: Settings;
}

export interface Filter<Schema extends z.ZodObject = z.ZodObject> extends Described {
  /** The options that an alarm may give it, as in `{"kind": "maxwait", "limit": "5m"}`. */
  schema: Schema;
  check(input: FilterInput, options: z.output<Schema>): Verdict | Promise<Verdict>;
}

/** What a plugin's module exports as its default. */
export interface Plugin {
  alarms?: AlarmKind[];
  actions?: ActionKind[];
  filters?: Filter[];
}

export function pass(): Verdict {
  return { pass: true };
}

export function drop(reason: string): Verdict {
  return { pass: false, reason };
}

export function defineAlarmKind<S extends z.ZodObject>(kind: AlarmKind<S>): AlarmKind<S> {
  return kind;
}

export function defineActionKind<S extends z.ZodObject>(kind: ActionKind<S>): ActionKind<S> {
  return kind;
}

export function defineFilter<S extends z.ZodObject>(filter: Filter<S>): Filter<S> {
  return filter;
}

export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
