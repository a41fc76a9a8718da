import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { prepareJudge } from "../../../src/judge/judge";
import { judgeDataset } from "../../../src/judge/judge-dataset";
import type { ChatRequest } from "../helpers/chat-server";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedModel, scriptedScorer, scriptedServer } from "../helpers/scripted-model";

function reply({ prompt }: ChatRequest) {
  if (prompt.includes("Chatbot A"))
    return `<answer>[[${prompt.indexOf("good") < prompt.indexOf("poor") ? "A" : "B"}]]</answer>`;
  if (!prompt.includes("418")) return "<answer>[[none]]</answer>";
  return "<eval>\nStep 2: <quote>418</quote> is off.\u001b[2J \\boxed{incorrect}</eval><correction>17 × 24 = 408</correction><answer>[[2]]</answer>";
}

const flawed = { id: "a", problem: "17 × 24?", steps: ["Multiply.", "17 × 24 = 418"] };
const sound = { id: "b", problem: "2 + 2?", steps: ["Add.", "2 + 2 = 4"] };

describe("misstep judge", () => {
  it("explains a solution file, and lets no reply steer the terminal", async () => {
    const { url } = await scriptedServer({ reply });
    const file = scratchFile(
      "a.md",
      "Problem: What is 17 × 24?\n\nStep 1: Multiply.\n\nStep 2: 17 × 24 = 418\n",
    );
    const { code, stdout } = await misstep("judge", file, "--judge", url);
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /Step 2, incorrect: “418” is off.␛[^]*step 2: Step 2: 17 × 24 = 408[^]*incorrect, first at step 2/,
    );
    const [line] = (await misstep("judge", file, "--judge", url, "--json")).lines();
    expect(line).toMatchObject({
      row: 0,
      verdict: "incorrect",
      first_error: 1,
      steps: [{ verdict: null }, { quotes: [{ place: { step: 1 } }] }],
    });
  });

  it("prints a line for each pair, and goes on past a bad row", async () => {
    const { url } = await scriptedServer({ reply });
    const rows = jsonl([
      { prompt: "Q", chosen: "good", rejected: "poor" },
      { prompt: "Q", response_a: "poor", response_b: "good", winner: "model_b" },
    ]);
    const { code, lines } = await misstep(
      "judge",
      scratchFile("pairs.jsonl", `${rows}{oops\n`),
      "--judge",
      url,
      "--json",
    );
    expect(lines()).toMatchObject([
      { row: 0, verdict: "A" },
      { row: 1, verdict: "B" },
      { row: 2, error: expect.stringContaining("line 3") },
    ]);
    expect(code).toBe(1);
  });

  it("compares two files, whole", async () => {
    const { url, requests } = await scriptedServer({ reply });
    const files = [scratchFile("a.md", "Well?\n\nA poor reply."), scratchFile("b.md", "A good reply.")];
    expect(await misstep("judge", ...files, "--judge", url)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--question"),
    });
    expect(
      (await misstep("judge", ...files, "--judge", url, "--question", "Say it.", "--json")).lines(),
    ).toMatchObject([{ row: 0, verdict: "B" }]);
    expect(requests[0].prompt).toContain("Response]\nWell?\n\nA poor reply.\n[The End");
  });
});

describe("a dataset run", () => {
  it("judges only what the PRM doubts", async () => {
    const { model, requests } = await scriptedModel({ reply });
    const pairs = [
      ["good", "poor 418"],
      ["good 418", "poor"],
    ].map(([chosen, rejected]) => ({ prompt: "Q", chosen, rejected }));
    const file = scratchFile("rows.jsonl", jsonl([flawed, sound, ...pairs]));
    const doubtedBy = scriptedScorer((step) => (step.includes("418") ? 0.1 : 0.9));
    const summary = await judgeDataset(await prepareJudge(model), file, { doubtedBy }, {});
    expect(summary).toEqual({
      out: `${file}.judged.jsonl`,
      rows: 4,
      skipped: 2,
      failed: 0,
      verdicts: { incorrect: 1, A: 1 },
    });
    expect(requests).toHaveLength(3);
  });

  it("resumes, asking only for the rows that failed", async () => {
    let isDown = true;
    const { model, requests } = await scriptedModel({
      reply: (request) => (isDown && request.prompt.includes("418") ? { status: 400 } : reply(request)),
    });
    const file = scratchFile("rows.jsonl", jsonl([sound, flawed]));
    const judge = await prepareJudge(model);
    expect(await judgeDataset(judge, file, {}, {})).toMatchObject({ failed: 1 });
    isDown = false;
    const { out } = await judgeDataset(judge, file, {}, {});
    expect(requests).toHaveLength(3);
    expect(
      readFileSync(out!, "utf8")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).verdict),
    ).toEqual(["correct", "incorrect"]);
  });
});
