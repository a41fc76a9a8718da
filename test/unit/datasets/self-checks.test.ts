import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { decodedReply } from "../../../src/datasets/formats/json-reply";
import { openDataset } from "../../../src/datasets/open";
import { LabelLog } from "../../../src/labels/log";
import { placeOldLabels } from "../../../src/labels/old-labels";
import { Sample } from "../../../src/samples/sample";
import { problemKey } from "../../../src/solution/problem";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";

const ask = (n: number) => `A crate holds ${n} jars. How many jars are in 6 crates?`;
const steps = (n: number, answer = n * 6) => [
  "We multiply the two numbers.",
  `${n} * 6 = ${answer}`,
  `So the answer is ${answer}.`,
];
const reply = (n: number, answer = n * 6) => steps(n, answer).join("\n\n");
const rowsOf = (row: (n: number) => object) => [11, 12, 13, 14, 15, 16].map(row);
async function read(rows: object[], options = {}) {
  const dataset = await openDataset(scratchFile("rows.jsonl", jsonl(rows)), options);
  const samples: Sample[] = [];
  for await (const entry of dataset.rows({})) {
    if ("error" in entry) throw new Error(entry.error);
    samples.push(...Sample.allOf(entry.example, entry.row));
  }
  return { samples, reading: dataset.reading, warnings: dataset.reading.warnings.join("\n") };
}

describe("a reading is held against itself", () => {
  it.each([
    [
      "contradict the verdicts",
      (n) => ({ problem: ask(n), steps: steps(n), step_ok: [0, 0, 0], correct: true }),
    ],
    [
      "false calculation is labelled correct",
      (n) => ({ problem: ask(n), steps: steps(n, 1), step_labels: [0, 1, 0] }),
    ],
    [
      "verdict disagrees with the gold",
      (n) => ({ problem: ask(n), response: reply(n), target: n * 6, correct: false }),
    ],
    [
      "taken for their own answer",
      (n) => ({ problem: ask(n), response: reply(n), answer: n * 6, correct: false }),
    ],
    ["steps are empty", (n) => ({ problem: ask(n), steps: ["", "", reply(n)] })],
    ["raw JSON", (n) => ({ problem: ask(n), response: `{"move": ${n}}` })],
    ["a hash", (n) => ({ problem: ask(n), response: `${n}f9e5dd8c161a5ecdaa5575a5c210b938` })],
    [
      "very same solution",
      (n) => ({ problem: ask(n), response: "Think step by step, and be brief about it." }),
    ],
    [
      "No final answer",
      (n) => ({ problem: ask(n), response: `Jars are made of glass${"!".repeat(n)}`, gold: n * 6 }),
    ],
  ])("and says: %s", async (warning, row) => expect((await read(rowsOf(row))).warnings).toContain(warning));

  it("and says nothing of a sound one", async () => {
    const row = (n) => ({
      problem: ask(n),
      steps: steps(n, 1),
      step_labels: [1, 0, 0],
      gold: n * 6,
      correct: false,
    });
    expect((await read(rowsOf(row))).warnings).toBe("");
  });

  it("keeps an `answer` that is the same for a problem's different solutions", async () => {
    const rows = [66, 66, 66, 66, 67].map((own) => ({
      problem: ask(11),
      response: reply(11, own),
      answer: 66,
      correct: false,
    }));
    expect((await read(rows)).samples.map(({ correct }) => correct)).toEqual([true, true, true, true, false]);
  });

  it("lets the user say what true means", async () => {
    const rows = rowsOf((n) => ({ problem: ask(n), steps: steps(n), has_error: [false, true, false] }));
    expect((await read(rows)).samples[0].attempt.labels).toEqual([1, -1, 1]);
    expect((await read(rows, { trueLabel: "good" })).samples[0].attempt.labels).toEqual([-1, 1, -1]);
  });

  it("takes a missing first error for none only if the row agrees", async () => {
    const rows = [
      { first_error: 1 },
      {},
      { correct: false },
      { error_reason: "It misreads the task." },
      { gold: 5 },
    ].map((more) => ({ problem: ask(11), steps: steps(11), ...more }));
    const all = rows.map((row) => ({
      first_error: null,
      correct: null,
      error_reason: null,
      gold: null,
      ...row,
    }));
    const { samples } = await read(all, { firstErrorBase: 0 });
    expect(samples.map(({ attempt }) => attempt.firstError)).toEqual([
      1,
      -1,
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("gives the reasons and the runner-up", async () => {
    const rows = rowsOf((n) => ({
      problem: ask(n),
      generation: reply(n, 1),
      solution: `Six times ${n} is what we need, and that is ${n * 6}.`,
    }));
    expect((await read(rows)).reading.reasons!.find(({ role }) => role === "response")).toMatchObject({
      because: expect.arrayContaining(["its name says that a model wrote it (+50)"]),
      runnerUp: { path: "solution" },
    });
  });
});

describe("a reply", () => {
  const text = "We multiply the two numbers.\n\nA first guess is that the answer is 66.";
  const message = { role: "assistant", content: text };
  it.each([
    [
      "OpenAI's chat",
      (is) => ({ response: { choices: [{ message, finish_reason: is ? "length" : "stop" }] } }),
    ],
    [
      "a batch",
      (is) => ({ response: { body: { choices: [{ message, finish_reason: is ? "length" : "stop" }] } } }),
    ],
    [
      "Gemini",
      (is) => ({
        response: {
          candidates: [
            { content: { role: "model", parts: [{ text }] }, finishReason: is ? "MAX_TOKENS" : "STOP" },
          ],
        },
      }),
    ],
    ["Ollama", (is) => ({ response: { message, done_reason: is ? "length" : "stop" } })],
    ["SGLang", (is) => ({ response: text, meta_info: { finish_reason: { type: is ? "length" : "stop" } } })],
    [
      "an envelope beside the text",
      (is) => ({
        response: text,
        raw_response: { choices: [{ message, finish_reason: is ? "length" : "stop" }] },
        judge: { finish_reason: "length" },
      }),
    ],
  ])("has its stop reason in %s", async (_, envelope) => {
    const { samples } = await read([true, false].map((is) => ({ problem: ask(11), ...envelope(is) })));
    expect(samples.map(({ truncated }) => truncated)).toEqual([true, false]);
  });

  it("is truncated at a stated limit, unless the file says otherwise", async () => {
    const rows = [
      { completion_tokens: 20 },
      { completion_tokens: 19 },
      { completion_tokens: 20, finish_reason: "stop" },
    ];
    const path = scratchFile(
      "rows.jsonl",
      jsonl(rows.map((more) => ({ problem: ask(11), response: text, ...more }))),
    );
    const truncated = async (...flags) =>
      (await misstep("query", path, "--select", "truncated", "--json", ...flags))
        .lines()
        .map((line) => line.truncated);
    expect(await truncated()).toEqual([false, false, false]);
    expect(await truncated("--character-limit", String(text.length))).toEqual([true, true, false]);
    await misstep("inspect", path, "--token-limit", "20", "--save");
    expect(await truncated()).toEqual([true, false, false]);
  });

  it.each([
    [
      '{"reasoning": "It is $\\frac{1}{2}$ of\nthem.", "answer": 4}',
      "It is $\\frac{1}{2}$ of\nthem.\n\nFinal answer: 4",
    ],
    [
      '{"steps": [{"explanation": "Add them", "output": "2 + 2 = 4"}], "final_answer": "4"}',
      "Add them\n2 + 2 = 4\n\nFinal answer: 4",
    ],
    ['```json\n{"reasoning": "We add the', "We add the"],
    ['{"name": "count", "arguments": {}}', undefined],
  ])("is decoded from %s", (written, plain) => expect(decodedReply(written)).toBe(plain));

  it("keeps the answer of bare JSON", async () => {
    const rows = rowsOf((n) => ({
      problem: ask(n),
      gold: n * 6,
      response: JSON.stringify({
        reasoning: `We multiply ${n} by six, since there are six crates.`,
        answer: n * 6,
      }),
    }));
    expect((await read(rows)).samples.map(({ correct }) => correct)).toEqual(Array(6).fill(true));
  });
});

it.each([
  [{ options: { A: "65", B: "66" } }, "\nA. 65\nB. 66"],
  [{ choices: { label: ["A", "B"], text: ["65", "66"] } }, "\nA. 65\nB. 66"],
  [{ options: ["(A) 65", "(B) 66"] }, "\n(A) 65\n(B) 66"],
])("joins the options %j to the problem, once", async (options, lines) => {
  const { samples } = await read(
    [ask(11), ask(11) + lines].map((question) => ({ question, response: reply(11), ...options })),
  );
  expect(samples.map(({ example }) => example.problem)).toEqual([ask(11) + lines, ask(11) + lines]);
});

describe("labels that release 0.2 wrote", () => {
  const copyOf = (name: string) => {
    const dir = scratchDir();
    cpSync(fixturePath("read-otherwise"), dir, { recursive: true });
    return join(dir, name);
  };
  async function opened(name: string) {
    const dataset = await openDataset(copyOf(name));
    const log = await LabelLog.open(dataset.path);
    await placeOldLabels(log, () => dataset.allRows({}), false, {});
    for await (const entry of dataset.rows({}))
      if ("example" in entry) return { log, sample: new Sample(entry.example, 0, 0) };
    throw new Error("no rows");
  }

  it.each(["options-left-out.json", "calls-as-json-strings.jsonl", "pair-with-calls.jsonl"])(
    "stay on their step in %s",
    async (name) => {
      const { log, sample } = await opened(name);
      expect(log.steps.pathOf(sample.solution)[0].opinions).toMatchObject([{ label: -1 }]);
    },
  );

  it("keep their flag on a problem that has gained its options", async () => {
    const { log, sample } = await opened("options-left-out.json");
    expect(log.flags.get(problemKey(sample.example))).toMatchObject([{ flagged: true }]);
  });

  it("are exported as they were labelled where the reply is now decoded", async () => {
    const path = copyOf("json-reply.json");
    const { stderr, code } = await misstep("export", path, "--to", "trl", "--out", `${path}.out.jsonl`);
    expect([code, stderr]).toEqual([0, expect.stringContaining("also given as they were labelled")]);
  });
});
