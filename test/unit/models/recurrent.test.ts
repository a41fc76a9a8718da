import { afterEach, describe, expect, it, vi } from "vitest";
import { RecurrentCache, SAVED } from "../../../src/models/decoder/caches/recurrent-cache";
import { sum } from "../../../src/support/numbers";
import { expectClose, languageModelFor, scorerFor, scoresOf } from "./fixtures";
import { cases, chatModel, dataUrl, SEEING_PRMS } from "./vision-fixtures";

const model = await SEEING_PRMS.trl();
const ten = { ...cases[0], steps: cases[2].steps.slice(0, 10).map((step) => `${step} ${step}`) };
const edited = (step: number) => ({ ...ten, steps: ten.steps.with(step, `Now: ${ten.steps[step]}`) });
const usual = { ...SAVED };
afterEach(() => void Object.assign(SAVED, usual));

const runs = vi.spyOn(RecurrentCache.prototype, "extend");
async function tokensRunBy(work: () => Promise<unknown>) {
  runs.mockClear();
  await work();
  return sum(runs.mock.calls.map(([, tokens]) => tokens));
}

describe("Qwen3.5's saved states", () => {
  it.each([usual.bytes, 0])(
    "rate an edit of the last of ten steps in under a fifth of a pass, with room for %i bytes",
    async (bytes) => {
      Object.assign(SAVED, { bytes, least: 2 });
      const scorer = await scorerFor(model);
      const whole = await tokensRunBy(() => scoresOf(scorer, ten));
      for (const solution of [edited(9), ten, edited(9)]) {
        const again = await tokensRunBy(() => scoresOf(scorer, solution));
        expect([again > 0, again < whole / 5]).toEqual([true, true]);
      }
    },
  );

  it.each([usual.bytes, 0])(
    "give what a fresh pass gives after any edit, with room for %i bytes",
    async (bytes) => {
      Object.assign(SAVED, { bytes, least: 2 });
      const scorer = await scorerFor(model);
      const shorter = { ...ten, steps: ten.steps.slice(0, 5) };
      for (const solution of [
        ten,
        edited(9),
        edited(4),
        shorter,
        edited(0),
        { ...ten, images: ["halves.png"] },
      ])
        expectClose(await scoresOf(scorer, solution), await scoresOf(await scorerFor(model), solution), 1e-5);
    },
  );

  it("let samples share their prompt", async () => {
    const writer = await languageModelFor(await chatModel("qwen3-5"));
    const prompt = {
      messages: [{ role: "user" as const, content: ten.steps.join(" "), images: [dataUrl("photo.jpg")] }],
    };
    const sample = (seed: number) => writer.generate({ ...prompt, maxTokens: 6, temperature: 1, seed }, {});
    const first = await sample(1);
    await sample(2);
    expect(await tokensRunBy(() => sample(3))).toBeLessThanOrEqual(6);
    expect(await sample(1)).toEqual(first);
  });
});
