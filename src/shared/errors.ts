/** A failure that the user can mend. Its message names the cause, and is shown without a stack. */
export class UserError extends Error {}

export interface FieldProblem {
  /** A path such as `actions.0.paths`; empty for the input as a whole. */
  field: string;
  message: string;
}

/** Input that does not fit its schema. */
export class InvalidInput extends UserError {
  constructor(readonly problems: FieldProblem[]) {
    super(problems.map((p) => (p.field ? `${p.field}: ${p.message}` : p.message)).join("; "));
  }

  /** The same problems, as seen from the object that holds the input at `field`. */
  under(field: string): InvalidInput {
    return new InvalidInput(
      this.problems.map((p) => ({ ...p, field: p.field ? `${field}.${p.field}` : field })),
    );
  }
}

export class NotFound extends UserError {}

/** The request is well formed, but the stored data does not allow it. */
export class Conflict extends UserError {}

/** An edit was based on a version that is no longer the stored one. */
export class OutdatedVersion extends UserError {}

/** Prisma puts its own call and code around the database's words. */
const PRISMA_FRAME = /^Invalid `.*` invocation:\s+(?:Raw query failed\. .*?Message: `([\s\S]*)`$)?/;

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message.trim().replace(PRISMA_FRAME, "$1") : String(error);
}

/** The `code` of a system or database error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
