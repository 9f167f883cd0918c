import { defineConfig } from "vitest/config";

import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The files that take minutes start first, so that none of them is left to run alone at the end. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      ["/test/chaos/", "/start.test", "/test/system/", ""].findIndex((part) =>
        moduleId.includes(part),
      );
    return files.toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    // The package check installs from the registry, so it has a command of its own.
    include: [mode === "package" ? "test/package/*.check.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/each-file.ts",
    // System tests mostly wait for audio to play, so more files than cores can run at once.
    maxWorkers: 3,
    sequence: { sequencer: SlowestFirst },
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
}));
