import { afterEach, expect, it, vi } from "vitest";
import { checkSolution } from "../../../src/checks/check-solution";
import { CheckThreads } from "../../../src/checks/check-threads";
import { scratchFile } from "../helpers/files";

const solutions = Array.from({ length: 60 }, (_, at) => ({
  problem: `What is ${at} + 5?`,
  steps: ["We add.", `${at} + 5 = ${at + 5 + (at % 3)}`],
}));
afterEach(() => void vi.unstubAllEnvs());

it.each([
  ["on two threads", "3", undefined, 2],
  ["with no core to spare", "1", undefined, 0],
  ["when its threads crash", "3", 'throw new Error("broken");', 0],
])("gives each solution its own checks %s", async (_, cores, script, size) => {
  vi.stubEnv("MISSTEP_THREADS", cores);
  const threads = new CheckThreads(script && scratchFile("worker.js", script));
  const checks = await Promise.all(solutions.map((solution) => threads.check(solution)));
  expect([checks, threads.size]).toEqual([solutions.map(checkSolution), size]);
  await threads.close();
  expect(threads.size).toBe(0);
});
