import fc from "fast-check";
import { afterAll } from "vitest";
import { removeScratch, scratchDir } from "./files";

// No test may see or change the developer's own models, caches or credentials.
process.env.MISSTEP_HOME = scratchDir();
process.env.HF_HOME = scratchDir();
for (const name of ["HF_HUB_CACHE", "HF_TOKEN", "MISSTEP_API_KEY"]) delete process.env[name];

fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 100),
});

afterAll(removeScratch);
