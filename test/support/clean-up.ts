const steps: (() => unknown)[] = [];

/** Registers what undoes a resource. Under vitest it runs after the test, or file, that made it. */
export function onCleanUp(step: () => unknown): void {
  steps.push(step);
}

export function cleanUpMark(): number {
  return steps.length;
}

/** Undoes everything made since `mark`, newest first. A script calls it when it is done. */
export async function cleanUp(mark = 0): Promise<void> {
  const errors: unknown[] = [];
  for (const step of steps.splice(mark).reverse()) {
    try {
      await step();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
