import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { GraphInputs } from "../../../src/models/decoder/graph-inputs";
import { scoreHeadGraph } from "../../../src/models/onnx/head-graph";
import { Tokenizer } from "../../../src/models/text/tokenizer";
import { openStepStates } from "../../../src/scoring/prm/step-states";
import { saveTrainedHead } from "../../../src/scoring/prm/trained-head";
import { sigmoid } from "../../../src/support/numbers";
import { scratchDir } from "../helpers/files";
import {
  copyOf,
  editJson,
  expectClose,
  expected,
  expectedFor,
  imported,
  scorerFor,
  scoresOf,
  solutions,
} from "./fixtures";

const long = solutions[2];
const {
  scores,
  passes: [{ ids, reads }],
} = expectedFor("qwen-prm").cases[2];
let folder: string;
beforeAll(async () => {
  folder = await imported("qwen-prm");
});
afterEach(() => vi.restoreAllMocks());

/** Gives the sizes of the chunks that have run since it was last asked. */
function watchChunks() {
  const { mock } = vi.spyOn(GraphInputs.prototype, "for");
  return () => mock.calls.splice(0).map(([tokens]) => tokens.length);
}

describe("the KV cache", () => {
  it("runs an edit only from the edited step, and unchanged text not at all", async () => {
    const [scorer, chunks] = [await scorerFor(folder), watchChunks()];
    await scoresOf(scorer, { ...long, steps: long.steps.with(11, "Wrong.") });
    expect(chunks().length).toBeGreaterThan(1);
    expectClose(await scoresOf(scorer, long), scores);
    expect(chunks()).toEqual([reads[11] - reads[10]]);
    expectClose(await scoresOf(scorer, { ...long, steps: long.steps.slice(0, 4) }), scores.slice(0, 4));
    expectClose(await scoresOf(scorer, long), scores);
    expect(chunks()).toEqual([]);
  });

  it("shares the problem between its samples", async () => {
    const [scorer, chunks] = [await scorerFor(folder), watchChunks()];
    await scoresOf(scorer, long);
    chunks();
    await scoresOf(scorer, { ...long, steps: ["7"] });
    expect(chunks()).toEqual([2]);
  });

  it.each(["fp32", "int8"] as const)(
    "never changes a score at %s, whatever came before",
    async (precision) => {
      const model = await imported("trl", { precision });
      const used = await scorerFor(model);
      const cases = fc.record({
        problem: fc.constantFrom("p", long.problem),
        steps: fc.array(fc.constantFrom("", "a", "a\n", long.steps[0])),
      });
      await fc.assert(
        fc.asyncProperty(cases, async (solution) => {
          const warm = await scoresOf(used, solution);
          await scoresOf(used, { problem: "?", steps: ["?"] });
          expectClose(await scoresOf(used, solution), warm, precision === "fp32" ? 1e-5 : 0.02);
        }),
        { numRuns: 25 },
      );
    },
  );

  it("lets another call cut in between chunks", async () => {
    const scorer = await scorerFor(folder);
    const cutIn = vi.fn(async () =>
      expectClose(await scoresOf(scorer, solutions[0]), expectedFor("qwen-prm").cases[0].scores),
    );
    expectClose(await scoresOf(scorer, long, { giveWay: cutIn }), scores);
    expect(cutIn).toHaveBeenCalled();
  });

  it("keeps the editor's cache while a dataset run goes on", async () => {
    const [scorer, chunks] = [await scorerFor(folder), watchChunks()];
    await scoresOf(scorer, solutions[0], { giveWay: async () => void (await scoresOf(scorer, long)) });
    await scoresOf(scorer, { problem: "What is 2 + 2?", steps: ["4"] });
    chunks();
    expectClose(await scoresOf(scorer, long), scores);
    expect(chunks()).toEqual([]);
  });

  it("stops at the next chunk when cancelled, and keeps what it had done", async () => {
    const [scorer, controller] = [await scorerFor(folder), new AbortController()];
    const { mock } = vi.spyOn(GraphInputs.prototype, "for");
    const giveWay = async () => void (mock.calls.length > 0 && controller.abort());
    await expect(scorer.score(long, { signal: controller.signal, giveWay })).rejects.toMatchObject({
      name: "AbortError",
    });
    expect(mock.calls).toHaveLength(1);
    expectClose(await scoresOf(scorer, long), scores);
    expect(mock.calls.flatMap(([tokens]) => tokens)).toEqual(ids);
  });
});

describe("a PRM", () => {
  it("goes on in windows beyond its context, and gives null where not even the problem fits", async () => {
    const short = editJson(copyOf("qwen-prm"), "config.json", { max_position_embeddings: reads[4] + 1 });
    const scorer = await scorerFor(await imported(short));
    const { steps } = await scorer.score(long, {});
    expectClose(
      steps.slice(0, 5).map(({ score }) => score),
      scores.slice(0, 5),
    );
    const beyond = { score: null, reason: `beyond the model's context window of ${reads[4] + 1} tokens` };
    expect(steps.map((step: any) => step.windowed)).toEqual([...Array(5), ...Array(7).fill(true)]);
    const { score, window_start }: any = steps[11];
    const window = await scorer.score({ ...long, steps: long.steps.slice(window_start) }, {});
    expectClose([score], [window.steps.at(-1).score]);
    expect(await scorer.score({ problem: "7".repeat(300_000), steps: ["a"] }, {})).toEqual({
      steps: [beyond],
    });
  });

  it.each<any>(expected.prms)(
    "of the family $family gives one score to any step",
    async ({ checkpoint, family }) => {
      const scorer = await scorerFor(await imported(checkpoint, { family }));
      const steps = [
        "",
        " ",
        "a <extra_0> b",
        "ки",
        "x ки\nStep 9: y ки",
        "+<|eot_id|>",
        "</s><|im_end|>",
        "\ufdd0\ufdd1\ud800",
        "\\]\n",
      ];
      expect(await scoresOf(scorer, { problem: "", steps })).toEqual(steps.map(() => expect.any(Number)));
      expect(await scoresOf(scorer, { problem: "p", steps: [] })).toEqual([]);
    },
  );

  it("never takes any part of a user's text for a special token", async () => {
    const tokenizer = await Tokenizer.load(folder);
    const pieces = fc.constantFrom(
      "<extra_0>",
      "<|im_end|>",
      "<",
      "<|im_",
      "extra_0>",
      "end|>",
      "\ufdd0",
      "\ufdd1",
      " ",
      "a",
    );
    fc.assert(
      fc.property(fc.string({ unit: pieces }), (text) => {
        // Decoding leaves special tokens out, so any that slipped in would be missed here.
        expect(tokenizer.decode(tokenizer.encode(tokenizer.asText(text)))).toBe(
          text.replace(/[\ufdd0\ufdd1]/g, ""),
        );
      }),
    );
  });

  it("gives no scores when its output is NaN", async () => {
    const broken = await imported("trl");
    const path = join(broken, "embeddings-0.bin");
    writeFileSync(path, readFileSync(path).fill(255));
    await expect((await scorerFor(broken)).score(long, {})).rejects.toThrow(
      "failed on the CPU: the model's output is not a number",
    );
  });
});

describe("a head trained on step states", () => {
  it.each([
    ["qwen-prm", "qwen"],
    ["qwen3", "language"],
  ] as const)("on %s scores as an ordinary model, even once its base is gone", async (checkpoint, family) => {
    const base = await imported(checkpoint, { family, precision: "int8" });
    const states = await openStepStates({ model: base, device: "cpu" }, {});
    const rows = await states.read(long, {});
    await states.dispose();
    const weights = new Float32Array(states.size).fill(1, 3, 4);
    const graph = scoreHeadGraph([{ weights, bias: Float32Array.of(0.5) }], states.size);
    const head = {
      name: "mine",
      base,
      graph,
      threshold: 0.3,
      rule: "most-likely" as const,
      card: { steps: 12 },
    };
    const saved = await saveTrainedHead(join(scratchDir(), "mine"), head);
    rmSync(base, { recursive: true });

    const scorer = await scorerFor(saved.folder);
    expect(scorer.info).toMatchObject({ name: "mine", kind: "prm", threshold: 0.3, rule: "most-likely" });
    expect(scorer.info.revision).not.toBe(states.info.revision);
    expectClose(
      await scoresOf(scorer, long),
      rows.map((row) => sigmoid(row![3] + 0.5)),
      1e-6,
    );
  });

  it("cannot sit on a ready export", async () => {
    await expect(openStepStates({ model: await imported("ready-export") }, {})).rejects.toThrow(
      "has no hidden states",
    );
  });
});
