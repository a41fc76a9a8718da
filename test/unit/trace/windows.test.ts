import fc from "fast-check";
import { expect, it } from "vitest";
import { beyondContext } from "../../../src/scoring/prm/passes";
import { inWindows } from "../../../src/scoring/prm/windows";

const CONTEXT = 100;

it("scores each step that fits beside the problem, once and in its own place, and marks all after the first window", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.integer({ min: 3, max: 110 }), { minLength: 1, maxLength: 40 }),
    async (sizes) => {
      const steps = sizes.map((size, at) => String(at).padEnd(size));
      const model: any = {
        async score({ problem, steps }) {
          let used = problem.length;
          const beyond = { score: null, reason: beyondContext(CONTEXT) };
          return {
            steps: steps.map((step) => ((used += step.length) > CONTEXT ? beyond : { score: Number(step) })),
          };
        },
      };
      const scored: any[] = (await inWindows(model).score({ problem: "p".repeat(10), steps }, {})).steps;
      expect(scored.map(({ score }) => score)).toEqual(sizes.map((size, at) => (size <= 90 ? at : null)));
      const total = (from: number, to: number) => sizes.slice(from, to + 1).reduce((a, b) => a + b, 10);
      for (const [at, { score, windowed, window_start = 0 }] of scored.entries()) {
        if (score === null) continue;
        expect([Boolean(windowed), total(window_start, at) <= CONTEXT]).toEqual([
          total(0, at) > CONTEXT,
          true,
        ]);
        // It is read against the step before it whenever the two fit.
        if (at > 1 && total(at - 1, at) <= CONTEXT) expect(window_start).toBeLessThan(at);
      }
    },
  );
  await fc.assert(property);
});
