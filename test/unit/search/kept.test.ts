import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { scoreDataset } from "../../../src/scoring/score-dataset";
import { searchDataset } from "../../../src/search/search-dataset";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { collect, readRows } from "../helpers/rows";
import { scriptedScorer, scriptedServer } from "../helpers/scripted-model";

const problems = (...names: (string | number)[]) =>
  jsonl(names.map((name) => ({ problem: `Problem ${name}`, answer: "1" })));
const samplesIn = (path: string): string[] =>
  existsSync(path)
    ? readFileSync(path, "utf8")
        .split("\n")
        .filter(Boolean)
        .flatMap((line) => JSON.parse(line).candidates ?? [])
        .map(({ text }) => text)
    : [];

it("keeps samples when fewer are asked for, and draws only the missing ones", async () => {
  const server = await scriptedServer({ reply: ({ seed }) => `Draw ${seed}: \\boxed{1}` });
  const file = scratchFile("rows.jsonl", problems("a", "b", "c"));
  async function search(samples: number, ...flags: string[]) {
    const { stderr } = await misstep(
      "search",
      file,
      "--generator",
      server.url,
      "--samples",
      String(samples),
      ...flags,
    );
    return [new Set(samplesIn(`${file}.samples.jsonl`)).size, server.requests.length, stderr];
  }
  expect([await search(4), await search(2), await search(6)]).toEqual([
    [12, 12, ""],
    [12, 12, ""],
    [18, 18, ""],
  ]);
  expect(await search(1, "--seed", "5")).toEqual([
    3,
    21,
    expect.stringContaining("earlier.samples.jsonl keeps 3 rows"),
  ]);
  expect((await search(1)).slice(0, 2)).toEqual([18, 21]);
  expect(await readRows(`${file}.earlier.samples.jsonl`)).toMatchObject(
    Array(3).fill({ attempts: { length: 1 } }),
  );
});

it("keeps the samples of chats that end alike in pools of their own", async () => {
  const { url } = await scriptedServer({ reply: ({ seed }) => `Draw ${seed}: \\boxed{1}` });
  const chat = (first) => [
    { role: "user", content: first },
    { role: "assistant", content: "1" },
    { role: "user", content: "Sure?" },
  ];
  const file = scratchFile(
    "rows.jsonl",
    jsonl(["a", "b"].map((first) => ({ prompt: chat(first), answer: "1" }))),
  );
  await misstep("search", file, "--generator", url, "--samples", "2");
  expect((await misstep("best-of-n", `${file}.samples.jsonl`, "--json")).lines()[0].problems).toBe(2);
});

it("loses no stored sample, whatever runs, edits, failures and stops follow", async () => {
  const run = fc.record({
    rows: fc.array(fc.nat(3), { minLength: 1, maxLength: 4 }),
    samples: fc.integer({ min: 1, max: 3 }),
    temperature: fc.constantFrom(0.5, 1),
    trouble: fc.option(fc.record({ after: fc.nat(5), isStop: fc.boolean() })),
  });
  const property = fc.asyncProperty(fc.array(run, { minLength: 2, maxLength: 5 }), async (runs) => {
    const file = scratchFile("rows.jsonl", "");
    const stored = () =>
      [".samples.jsonl", ".samples.jsonl.earlier", ".earlier.samples.jsonl"].flatMap((ending) =>
        samplesIn(file + ending),
      );
    let drawn = 0;
    for (const { rows, trouble, ...options } of runs) {
      writeFileSync(file, problems(...rows));
      const [before, start, controller] = [stored(), drawn, new AbortController()];
      async function generate() {
        if (drawn++ - start === trouble?.after) {
          if (trouble.isStop) controller.abort();
          else throw new Error("down");
        }
        return { text: `Draw ${drawn}`, finish: "end" };
      }
      const generator: any = { info: { name: "g", revision: "g", device: "cpu" }, generate };
      await searchDataset(
        file,
        { generator },
        { method: "sample", ...options },
        { signal: controller.signal },
      ).catch((error) => expect(error.name).toBe("AbortError"));
      expect(stored()).toEqual(expect.arrayContaining(before));
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.FUZZ_RUNS ?? 40) });
});

it("writes a resumed rollout's labels again when the log has gone, and not otherwise", async () => {
  const server = await scriptedServer({ kind: "vllm", reply: () => "\\boxed{4}" });
  const file = scratchFile(
    "rows.jsonl",
    jsonl([{ problem: "2 + 2?", steps: ["Add.", "\\boxed{4}"], answer: "4" }]),
  );
  async function rollout() {
    const { stdout } = await misstep("rollout", file, "--generator", server.url, "--rollouts", "2");
    const lines = readFileSync(`${file}.labels.jsonl`, "utf8").trim().split("\n").length;
    return [/(\d+) steps model-labelled/.exec(stdout)[1], lines, server.requests.length];
  }
  const first = await rollout();
  expect([first.slice(0, 2), await rollout()]).toEqual([["2", 2], first]);
  rmSync(`${file}.labels.jsonl`);
  expect(await rollout()).toEqual(first);
});

it("takes a new threshold or reducer from the stored scores, unless told to start afresh", async () => {
  const file = scratchFile("rows.jsonl", jsonl([{ problem: "p", steps: ["0.9", "0.6"] }]));
  const scorer = scriptedScorer(Number);
  async function score(options: object) {
    const out = `${file}.scores.jsonl`;
    const [line]: any = await collect(scoreDataset(await openDataset(file), scorer, { out, ...options }, {}));
    return [line.first_error, line.score, scorer.calls.length];
  }
  expect(await score({})).toEqual([null, 0.6, 1]);
  expect(await score({ threshold: 0.7, reducer: "product" })).toEqual([1, 0.54, 1]);
  expect(await score({ fresh: true })).toEqual([null, 0.6, 2]);
});
