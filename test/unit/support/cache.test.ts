import { existsSync, utimesSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { cachePath } from "../../../src/support/cache";
import { homePath } from "../../../src/support/paths";
import { misstep } from "../helpers/cli";
import { scratchFile } from "../helpers/files";

it("keeps what was used last within its limit, and clears nothing but the cache", async () => {
  const model = scratchFile("models/mine/weights.bin", "w", homePath());
  const files = ["judge-1/a/1.json", "scores-2/b.jsonl", "judge-1/c/2.json"].map((name, age) => {
    const path = scratchFile(name, "x".repeat(400_000), cachePath());
    utimesSync(path, 1e9 - age, 1e9 - age);
    return path;
  });
  vi.stubEnv("MISSTEP_CACHE_MB", "1");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await misstep("cache", "--json")).lines()).toMatchObject([
    { bytes: 800_000, limit_bytes: 1e6, parts: [{ name: "judge", files: 1 }, { name: "scores" }] },
  ]);
  expect(files.map((path) => existsSync(path))).toEqual([true, true, false]);
  expect((await misstep("cache", "clear")).stdout).toContain("Cleared 800 kB");
  expect([...files, model].map((path) => existsSync(path))).toEqual([false, false, false, true]);
});
