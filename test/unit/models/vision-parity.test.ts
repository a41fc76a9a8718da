import { describe, expect, it, vi } from "vitest";
import { Sequence } from "../../../src/models/decoder/sequence";
import { LAYOUTS } from "../../../src/models/families";
import { Reply } from "../../../src/models/language/reply";
import { readTokenizer } from "../../../src/models/checkpoint/tokenizer-files";
import { folderSource } from "../../../src/models/checkpoint/source";
import { expectClose, imported, languageModelFor, scorerFor, scoresOf } from "./fixtures";
import { cases, chatModel, dataUrl, reference, SEEING_PRMS, visionFixture } from "./vision-fixtures";

const reads = vi.spyOn(Sequence.prototype, "read");
const masked = (ids: number[]) => ids.map((id) => Math.max(id, -1));

describe.each(Object.entries(SEEING_PRMS))("the family %s on a vision model", (family, add) => {
  it("has the reference's tokens and scores, with one image, two and none", async () => {
    const scorer = await scorerFor(await add());
    for (const [at, { ids, scores }] of reference.prms[family].entries()) {
      const found = await scoresOf(scorer, cases[at]);
      expect(masked(reads.mock.lastCall![0])).toEqual(ids);
      expectClose(found, scores);
    }
  });

  it.each([
    ["int8", 0.06],
    ["int4", 0.4],
  ] as const)("stays near them at %s", async (precision, tolerance) => {
    const scorer = await scorerFor(await add({ precision }));
    expectClose(await scoresOf(scorer, cases[0]), reference.prms[family][0].scores, tolerance);
  });
});

describe.each<[string, any[]]>(Object.entries(reference.replies))(
  "%s as a language model",
  (name, replies) => {
    it("has the reference's prompt, logits and greedy tokens", async () => {
      const model = await languageModelFor(await chatModel(name));
      expect(model.info.seesImages).toBe(true);
      const written = vi.spyOn(Reply.prototype, "add");
      for (const [at, { ids, tokens, logits }] of replies.entries()) {
        for (const spy of [reads, written]) spy.mockClear();
        const { problem, images } = cases[at];
        const messages = [{ role: "user" as const, content: problem, images: images!.map(dataUrl) }];
        const { finish } = await model.generate({ messages, maxTokens: 16 }, {});
        const first = reads.mock.calls.findIndex(([, positions]) => positions[0] === ids.length - 1);
        expect(masked(reads.mock.calls[first][0].slice(0, ids.length))).toEqual(ids);
        expectClose((await reads.mock.results[first].value)[0].slice(0, logits.length), logits);
        expect(written.mock.calls.flat(2)).toEqual(finish === "end" ? tokens.slice(0, -1) : tokens);
      }
    });
  },
);

it("an outcome reward model gives the sigmoid of the reference's logit, and no score to steps", async () => {
  const scorer = await scorerFor(await imported(visionFixture("outcome")));
  for (const [at, { problem, steps }] of cases.entries()) {
    const scores = await scorer.score({ problem, steps, text: steps.join("\n") }, {});
    expectClose([scores.whole!], [reference.outcome[at]]);
    expect(scores.steps).toEqual(
      steps.map(() => ({ score: null, reason: expect.stringContaining("whole response") })),
    );
  }
});

it("the family reasonflux has its authors' tokens", async () => {
  const { tokenizer } = await readTokenizer([await folderSource(visionFixture("qwen2-vl"))]);
  for (const [at, solution] of cases.entries()) {
    const ids = [];
    for await (const step of LAYOUTS.reasonflux.layOut(solution, tokenizer)) ids.push(...step);
    expect(ids).toEqual(reference.reasonflux[at]);
  }
});
