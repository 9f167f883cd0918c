import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // The package check installs from the registry, so it has a command of its own.
    include: [mode === "package" ? "test/package/*.check.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/each-file.ts",
    // System tests mostly wait for audio to play, so more files than cores can run at once.
    maxWorkers: 3,
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
}));
