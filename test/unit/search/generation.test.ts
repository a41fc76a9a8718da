import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { labelledExamples } from "../../../src/labels/labelled-examples";
import { LabelLog } from "../../../src/labels/log";
import { beamSearch } from "../../../src/search/beam";
import { rollOut } from "../../../src/search/rollout";
import { suggestSteps } from "../../../src/search/suggest";
import type { BeamTree } from "../../../src/search/types";
import type { ChatRequest } from "../helpers/chat-server";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedModel, scriptedScorer, scriptedServer } from "../helpers/scripted-model";

/** Gives the continuations of each last step in turn. */
function branching(table: Record<string, string[]>) {
  const asked: Record<string, number> = {};
  return ({ prefill }: ChatRequest) => {
    const last = prefill.trim().split("\n\n").at(-1)!;
    asked[last] = (asked[last] ?? -1) + 1;
    return table[last]?.[asked[last] % table[last].length] ?? "";
  };
}
const generatorOf = async (table: Record<string, string[]>) =>
  (await scriptedModel({ kind: "vllm", reply: branching(table) })).model;
/** A step's score is the first decimal in it. */
const scorer = () => scriptedScorer((step) => Number(/0\.\d+/.exec(step)![0]));
const textsOf = (tree: BeamTree, state: string) =>
  tree.nodes
    .filter((node) => node.state === state)
    .map((node) => node.text)
    .sort();

describe("beam search", () => {
  const table = {
    "": ["lure 0.95\n\nand more", "sound 0.9", "sound  0.9", "poor 0.2"],
    "lure 0.95": ["0.6 \\boxed{5}"],
    "sound 0.9": ["next 0.9"],
    "next 0.9": ["then 0.9"],
    "then 0.9": ["again 0.9"],
    "again 0.9": ["more 0.9"],
    "more 0.9": ["0.9 \\boxed{4}"],
  };
  const task = { problem: "2 + 2?", goldAnswer: "4" };

  it("prefers a long sound chain to a short weak one, and keeps the pruned branches", async () => {
    const depths: number[] = [];
    const tree = await beamSearch(
      await generatorOf(table),
      scorer(),
      task,
      { width: 2, onUpdate: ({ nodes }) => depths.push(nodes.at(-1)!.depth) },
      {},
    );
    // By the product of its steps the short chain would win, 0.57 to 0.53.
    expect(tree).toMatchObject({ answer: "4", correct: true, best: { length: 6 } });
    expect(tree.nodes[tree.best[0]].duplicates).toBe(1);
    expect([textsOf(tree, "pruned"), textsOf(tree, "finished")]).toEqual([
      ["poor 0.2"],
      ["0.6 \\boxed{5}", "0.9 \\boxed{4}"],
    ]);
    expect(depths).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it("follows the lure with one beam, and gives no answer when the steps run out", async () => {
    expect(await beamSearch(await generatorOf(table), scorer(), task, { width: 1 }, {})).toMatchObject({
      answer: "5",
      correct: false,
    });
    expect(await beamSearch(await generatorOf(table), scorer(), task, { maxSteps: 1 }, {})).toMatchObject({
      answer: null,
      best: { length: 1 },
    });
  });

  it("ends a chain when the generator has nothing to add, and gets past a leading break", async () => {
    const generator = await generatorOf({ "": ["\n\n0.9. So it is 4."] });
    expect(await beamSearch(generator, scorer(), task, {}, {})).toMatchObject({
      answer: "4",
      nodes: [{ state: "finished" }],
    });
    await expect(beamSearch(await generatorOf({}), scorer(), task, {}, {})).rejects.toThrow(/wrote no step/);
  });
});

it("suggests new steps, the best first and the provably wrong last", async () => {
  const generator = await generatorOf({
    "Step 1: go 0.9": ["ok 0.6", "Step 2: best 0.8", "old 0.1", "0.99, since 2 + 2 = 5", "ok 0.6"],
  });
  const { current, suggestions } = await suggestSteps(
    generator,
    scorer(),
    { problem: "?", steps: ["Step 1: go 0.9", "Step 2: old 0.1", "end"] },
    1,
    {},
    {},
  );
  expect(current.score).toBe(0.1);
  expect(suggestions).toMatchObject([
    { text: "Step 2: best 0.8" },
    { text: "Step 2: ok 0.6" },
    { score: 0.99, findings: [expect.any(String)] },
  ]);
});

describe("misstep search", () => {
  it("samples a pool that best-of-N reads, and resumes", async () => {
    const { url, requests } = await scriptedServer({
      reply: ({ seed }) => `Add them.\n\n2 + 2 = ${4 + (seed! % 2)}, so \\boxed{${4 + (seed! % 2)}}`,
    });
    const file = scratchFile("problems.jsonl", jsonl([{ question: "What is 2 + 2?", answer: "4" }]));
    for (let run = 0; run < 2; run++)
      expect((await misstep("search", file, "--generator", url, "--samples", "8")).stdout).toContain(
        "Solved 1 of 1",
      );
    expect(new Set(requests.map(({ seed }) => seed)).size).toBe(requests.length);
    expect(requests).toHaveLength(8);
    const [{ curve }] = (
      await misstep("best-of-n", `${file}.samples.jsonl`, "--recorded", "builtin", "--json")
    ).lines();
    expect(curve[0].vote).toBeLessThan(1);
    expect(curve[7]).toMatchObject({ n: 8, best_of_n: 1 });
  });

  it("searches by default, and draws the tree of a single problem", async () => {
    const reply = branching({ "": ["2 + 2 = 5", "2 + 2 = 4"], "2 + 2 = 4": ["\\boxed{4}"] });
    const { url } = await scriptedServer({ kind: "llama.cpp", reply });
    const { stdout } = await misstep(
      "search",
      scratchFile("p.md", "What is 2 + 2?\n"),
      "--generator",
      url,
      "--width",
      "1",
    );
    expect(stdout).toMatch(/× 0.\d\d 2 \+ 2 = 5/);
    expect(stdout).toMatch(/\* [\d.]+ 2 \+ 2 = 4\n {2}\* [\d.]+ \\boxed\{4\}[^]*answers 4/);
  });
});

describe("rollouts", () => {
  const reply = ({ prefill }: ChatRequest) => (prefill.includes("slip") ? "\\boxed{5}" : "\\boxed{4}");
  const task = (steps: string[]) => ({ problem: "2 + 2?", goldAnswer: "4", steps });

  it("bisect to the same first error as trying every prefix, with fewer completions", async () => {
    const { model, requests } = await scriptedModel({ kind: "ollama", reply });
    for (const firstError of [-1, 0, 3, 6]) {
      const steps = [
        ...Array.from({ length: 7 }, (_, at) => (at === firstError ? "slip" : `fine ${at}`)),
        `\\boxed{${firstError < 0 ? 4 : 5}}`,
      ];
      expect((await rollOut(model, task(steps), { rollouts: 1 }, {})).firstError).toBe(firstError);
      requests.length = 0;
      expect((await rollOut(model, task(steps), { rollouts: 1, binarySearch: true }, {})).firstError).toBe(
        firstError,
      );
      expect(requests.length).toBeLessThanOrEqual(4);
    }
  });

  it("blame no step for a problem that the generator cannot solve, and credit no cut-off reply", async () => {
    const { model } = await scriptedModel({
      kind: "vllm",
      reply: () => ({ text: "So it is 4", finish: "length" }),
    });
    expect(await rollOut(model, task(["fine", "\\boxed{4}"]), { rollouts: 2 }, {})).toEqual({
      firstError: null,
      steps: [
        { successes: 0, times: 2 },
        { successes: 1, times: 1 },
      ],
    });
  });

  it("are stored as a model's labels, under a person's, and exported for DreamPRM", async () => {
    let asked = 0;
    const { url } = await scriptedServer({
      kind: "vllm",
      reply: (request) => (asked++ === 0 ? "\\boxed{9}" : reply(request)),
    });
    const solution = { problem: "2 + 2?", steps: ["fine", "slip", "\\boxed{5}"] };
    const file = scratchFile(
      "rows.jsonl",
      jsonl([
        { ...solution, gold: "4" },
        { problem: "?", steps: ["x"] },
      ]),
    );
    await (
      await LabelLog.open(file)
    ).labelSteps(solution, [{ step: 1, label: 1 }], { labeller: "me", origin: "person" });
    const out = `${file}.dreamprm.jsonl`;
    const { stdout } = await misstep(
      "rollout",
      file,
      "--generator",
      url,
      "--rollouts",
      "4",
      "--dreamprm",
      out,
    );
    expect(stdout).toMatch(/3\/4 0\/4 0\/1 {2}first error at step 2[^]*1 solution without a gold answer/);
    const exported = readFileSync(out, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(exported).toMatchObject([
      { add: "fine", score: 3, times: 4, accuracy: 0.75 },
      { score: 0, times: 4 },
      { times: 1 },
    ]);
    for await (const row of labelledExamples(file, {}, {})) {
      expect(row).toMatchObject({
        example: {
          attempts: [
            { labels: [1, 1, -1], origins: ["model", "person", "model"], softLabels: [0.75, null, 0] },
          ],
        },
      });
      break;
    }
  });

  it("need a gold answer", async () => {
    const { url } = await scriptedServer({ kind: "vllm", reply });
    const file = scratchFile("a.md", "Problem: 2 + 2?\n\nStep 1: fine\n\nStep 2: \\boxed{4}");
    expect(await misstep("rollout", file, "--generator", url)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--answer"),
    });
    expect(
      (await misstep("rollout", file, "--generator", url, "--answer", "4", "--json")).lines(),
    ).toMatchObject([{ first_error: -1 }]);
  });
});
