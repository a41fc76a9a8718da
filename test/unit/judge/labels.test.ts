import { readFileSync, rmSync } from "node:fs";
import { expect, it } from "vitest";
import { labelsOf } from "../../../src/judge/judge-labels";
import { LabelLog } from "../../../src/labels/log";
import { openView } from "../engine/open-view";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

const solution = (at: number) => ({ problem: `Problem ${at}`, steps: ["One.", "Two.", "Three."] });
const ann = { labeller: "ann", origin: "person" as const };

/** A file, and a way to have the judge label it with an answer for each row. */
async function judgedFile(rows: object[]) {
  const file = scratchFile("rows.jsonl", jsonl(rows));
  let answers: unknown[] = [];
  const { url, requests } = await scriptedServer({
    reply: ({ prompt }) => `<answer>[[${answers[+/Problem (\d)/.exec(prompt)![1]]}]]</answer>`,
  });
  async function label(given: unknown[], ...flags: string[]) {
    answers = given;
    return misstep("judge", file, "--judge", url, "--label", ...flags);
  }
  async function exported(...flags: string[]) {
    await misstep("export", file, "--to", "trl", "--out", `${file}.trl.jsonl`, ...flags);
    const lines = readFileSync(`${file}.trl.jsonl`, "utf8").trim().split("\n");
    return lines.map((line) => JSON.parse(line).labels);
  }
  return { file, label, exported, requests, logged: () => readFileSync(`${file}.labels.jsonl`, "utf8") };
}

it("stores verdicts as a model's labels, which never replace a person's", async () => {
  const { file, label, exported, logged } = await judgedFile([0, 1, 2, 3].map(solution));
  await (await LabelLog.open(file)).labelSteps(solution(0), [{ step: 0, label: -1 }], ann);
  expect((await label(["none", 2, "none", "unsure"])).stdout).toContain("Model-labelled 3 solutions");
  expect(JSON.parse(logged().trim().split("\n").at(-1)!)).toMatchObject({
    origin: "model",
    model: expect.stringMatching(/^scripted/),
  });
  expect(await exported()).toEqual([[false], [true, false], [true, true, true]]);
  expect(await exported("--person-only")).toEqual([[false]]);
});

it("writes nothing twice, restores a lost log without asking, and takes back what it no longer says", async () => {
  const { file, label, exported, logged, requests } = await judgedFile([solution(0)]);
  await label(["none"]);
  const first = logged();
  await label(["none"]);
  expect(logged()).toBe(first);
  rmSync(`${file}.labels.jsonl`);
  await label(["none"]);
  expect([await exported(), requests.length]).toEqual([[[true, true, true]], 1]);
  await label([1], "--fresh");
  expect(await exported()).toEqual([[false]]);
});

it("makes no labels of a verdict that is forced, blind or at odds with itself", () => {
  const steps = (...verdicts: any[]) => verdicts.map((verdict) => ({ verdict, reason: "" }));
  const sound = {
    verdict: "incorrect" as const,
    first_error: 1,
    steps: steps(null, "incorrect", "incorrect"),
  };
  expect(labelsOf(sound)).toEqual([1, -1, null]);
  for (const flaw of [
    { steered: true },
    { images: [{ path: "a.png", seen: false }] },
    { first_error: 2 },
    { first_error: null },
  ])
    expect(labelsOf({ ...sound, ...flaw })).toBeNull();
});

it("puts the disputed rows first for review, and counts how often the person agrees", async () => {
  const unlabelled = [null, null, null];
  const rows = [unlabelled, [1, -1, null], unlabelled, unlabelled, unlabelled, unlabelled, unlabelled].map(
    (labels, at) => ({ ...solution(at), labels }),
  );
  const { file, label } = await judgedFile(rows);
  await label(["none", "none", "none", 2, 2, 2, "unsure"]);
  const log = await LabelLog.open(file);
  const { page, status } = await openView(file);
  await expect.poll(() => status().review).toEqual({ judged: 6, reviewed: 0, agreed: 0 });
  await log.labelSteps(
    solution(4),
    [
      { step: 0, label: 1 },
      { step: 1, label: -1 },
    ],
    ann,
  );
  await log.labelSteps(solution(5), [{ step: 0, label: -1 }], ann);
  await expect.poll(() => status().review).toEqual({ judged: 6, reviewed: 2, agreed: 1 });
  // The file's labels contradict the judge on row 1. On row 3 it finds an error that nothing confirms.
  const { entries } = await page({ order: { column: "review_order" } });
  expect(entries.map(({ row }) => row)).toEqual([1, 3, 0, 2, 5, 4, 6]);
});
