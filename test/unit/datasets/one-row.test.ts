import fc from "fast-check";
import { expect, it } from "vitest";
import { dreamPrm } from "../../../src/datasets/export/dreamprm";
import { openDataset } from "../../../src/datasets/open";
import { runOverRows } from "../../../src/datasets/run";
import { evaluate } from "../../../src/evaluate/evaluate";
import { bestOfN } from "../../../src/search/best-of-n";
import { Refusal } from "../../../src/support/errors";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { collect } from "../helpers/rows";
import { scriptedScorer, scriptedServer } from "../helpers/scripted-model";

it("charges a refused, overflowing or unreadable row to that row alone, however many stand together", async () => {
  const kinds = fc.array(fc.constantFrom("good", "refused", "overflows", "torn"), { maxLength: 16 });
  const property = fc.asyncProperty(kinds, fc.integer({ min: 1, max: 4 }), async (some, concurrency) => {
    const all = ["good", "good", ...some];
    const lines = all.map((kind) =>
      kind === "torn" ? '{"problem":\n' : jsonl([{ problem: "p", steps: [kind], labels: [1], answer: "1" }]),
    );
    const file = scratchFile("rows.jsonl", lines.join(""));
    function scoreOf(kind: string) {
      if (kind !== "good") throw kind === "refused" ? new Refusal("too long") : new RangeError("stack");
      return 1;
    }
    const bad = [...all.keys()].filter((row) => all[row] !== "good");
    const rowsOf = (failures) => failures.map(({ row }) => row).sort((a, b) => a - b);
    const work = async ({ attempts }) => ({ score: scoreOf(attempts[0].text) });
    const results = await collect(
      runOverRows({ dataset: await openDataset(file), identity: "", activity: "", concurrency, work }, {}),
    );
    expect([results.length, rowsOf(results.filter((line) => "error" in line))]).toEqual([all.length, bad]);
    const scorer = { ...scriptedScorer(scoreOf), concurrency };
    expect(rowsOf((await evaluate([file], [{ scorer }], {}, {})).failures)).toEqual(bad);
    expect(rowsOf((await bestOfN(file, { scorer }, { subsets: 1 }, {})).failures)).toEqual(bad);
  });
  await fc.assert(property, { numRuns: Number(process.env.FUZZ_RUNS ?? 30) });
});

it("lets a judge go on past rows that its server refuses", async () => {
  const refusal = { status: 400, text: "This model's maximum context length is 8192 tokens." };
  const { url } = await scriptedServer({
    reply: ({ prompt }) => (prompt.includes("endless") ? refusal : "<answer>[[none]]</answer>"),
  });
  const rows = [...Array(7).fill("endless"), "short"].map((step, at) => ({
    problem: `p${at}`,
    steps: [step],
  }));
  const lines = (
    await misstep("judge", scratchFile("rows.jsonl", jsonl(rows)), "--judge", url, "--json")
  ).lines();
  expect(lines.map(({ verdict, error }) => verdict ?? typeof error)).toEqual([
    ...Array(7).fill("string"),
    "correct",
  ]);
});

it("makes the row for a prefix only when it is to be written", () => {
  const steps = Array.from({ length: 20_000 }, (_, at) => `Step number ${at} of very many.`);
  const example: any = { id: 1, problem: "p", attempts: [{ steps, labels: steps.map(() => 1) }] };
  const [first, second] = dreamPrm.rows(example, { row: 0, neutral: "good", leaveOut: () => [] });
  expect([first.values.sid, second.values.add]).toEqual([1, steps.slice(0, 2).join("\n\n")]);
});
