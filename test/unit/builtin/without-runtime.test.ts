import { expect, it, vi } from "vitest";

const solution = {
  problem: "Ann has 3 bags of 4 apples and eats 2. How many are left?",
  steps: ["She has 3 * 4 = 12 apples.", "After eating, 12 - 2 = 9 are left.", "The answer is 9."],
};

async function scores() {
  const { openBuiltinScorer } = await import("../../../src/scoring/builtin/scorer");
  const scorer = await openBuiltinScorer();
  const { steps } = await scorer.score(solution, {});
  await scorer.dispose();
  return steps.map(({ score }) => score!);
}

it("gives the same scores where ONNX Runtime does not load", async () => {
  const expected = await scores();
  vi.resetModules();
  vi.doMock("onnxruntime-node", () => {
    throw new Error("The specified module could not be found.");
  });
  const { loadRuntime } = await import("../../../src/models/runtime");
  await expect(loadRuntime()).rejects.toThrow("ONNX Runtime did not load");
  expect(await scores()).toEqual(expected.map((score) => expect.closeTo(score, 5)));
  expect(expected[1]).toBeLessThan(expected[0]);
});
