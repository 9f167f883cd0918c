import type { ProblemJson } from "../../api/problems.js";
import { sentence, t, translated } from "../text/translate.js";
import type { FieldProblem, Page } from "./types.js";

export class ApiError extends Error {
  readonly problems: FieldProblem[];

  /** `status` is 0 when no answer came. */
  constructor(
    readonly status: number,
    problem?: Partial<ProblemJson>,
  ) {
    super(
      problem?.detail
        ? sentence(translated(problem.detail))
        : t("Rigira cannot be reached. Check that it is running, and your connection."),
    );
    this.problems = problem?.errors ?? [];
  }
}

export type Query = Record<string, string | number | boolean | undefined>;

/** Hears of each answer that asks for a login. */
export const refusals = new EventTarget();

export function apiUrl(path: string, query: Query = {}): string {
  const url = new URL(`api/v1${path}`, document.baseURI);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  return url.href;
}

async function send<T>(url: string, request: RequestInit): Promise<T> {
  const response = await fetch(url, request).catch(() => {
    throw new ApiError(0);
  });
  // A proxy's error page is not JSON.
  const body = await response.json().catch(() => undefined);
  if (response.status === 401) refusals.dispatchEvent(new Event("login"));
  if (!response.ok || (body === undefined && response.status !== 204))
    throw new ApiError(response.status, body);
  return body;
}

export function get<T>(path: string, query?: Query, signal?: AbortSignal): Promise<T> {
  return send(apiUrl(path, query), { signal });
}

/** `version` is that of the record on which an edit is based. */
export function call<T>(
  method: "POST" | "PUT" | "PATCH" | "DELETE",
  path: string,
  body?: unknown,
  { version, signal }: { version?: number; signal?: AbortSignal } = {},
): Promise<T> {
  const headers = new Headers({ "content-type": "application/json" });
  if (version !== undefined) headers.set("if-match", `"${version}"`);
  return send(apiUrl(path), { method, headers, signal, body: JSON.stringify(body) });
}

/** Every page of a list. They are kept small, since the player may share the server's process. */
export async function getAll<T>(path: string, signal?: AbortSignal): Promise<T[]> {
  const items: T[] = [];
  for (let cursor: string | undefined; ; ) {
    const page: Page<T> = await get(path, { limit: 200, cursor }, signal);
    items.push(...page.items);
    if (page.next === null) return items;
    cursor = page.next;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
