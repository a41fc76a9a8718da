import { defineConfig } from "vitest/config";

// The time limits are generous: they catch hangs. Speed is measured by `npm run bench`, not by tests.
export default defineConfig({
  test: {
    // onnxruntime-node crashes when several threads of one process load it.
    pool: "forks",
    maxWorkers: 2,
    // Compiling the source anew would take most of the time of a short run.
    experimental: { fsModuleCache: true },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/unit/**/*.test.ts"],
          setupFiles: ["test/unit/helpers/setup.ts"],
        },
      },
      {
        extends: true,
        test: {
          name: "slow",
          include: ["test/slow/*.test.ts"],
          setupFiles: ["test/unit/helpers/setup.ts"],
          testTimeout: 600_000,
        },
      },
      {
        extends: true,
        test: {
          name: "editor",
          include: ["test/editor/*.test.ts"],
          globalSetup: ["test/editor/helpers/global-setup.ts"],
          testTimeout: 300_000,
          expect: { poll: { timeout: 120_000 } },
        },
      },
    ],
  },
});
