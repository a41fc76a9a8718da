import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/unit/**/*.test.ts"],
    setupFiles: ["test/unit/helpers/setup.ts"],
    // onnxruntime-node crashes when several threads of one process load it.
    pool: "forks",
    // Generous: these catch hangs. Speed is measured by `npm run bench`, not by tests.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
