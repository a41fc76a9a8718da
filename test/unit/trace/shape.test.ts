import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { excerptOfMath } from "../../../src/solution/excerpt";
import { splitSteps } from "../../../src/solution/split";
import { outlineOf } from "../../../src/trace/outline";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchFile } from "../helpers/files";
import { readRows } from "../helpers/rows";
import { musing, PROBLEM, WINDING, WINDING_TEXT } from "./made-up";

const shapeOf = (text: string, problem = PROBLEM) =>
  outlineOf({ problem, steps: splitSteps(text, "paragraphs").map((step) => step.text) }, { text }).trace;
const times = (amount: number, turn: (at: number) => string) =>
  Array.from({ length: amount }, (_, at) => turn(at));
const after = (...rest: string[]) => [...musing(10), ...rest].join("\n\n");
const stepWith = (words: string) => WINDING.findIndex((step) => step.includes(words));
const score = async (response: string) =>
  (
    await misstep(
      "score",
      scratchFile("rows.jsonl", jsonl([{ problem: PROBLEM, response, answer: "408" }])),
      "--json",
    )
  ).lines()[0];

it("tells a trace's sections, answers and mends in the JSON", async () => {
  const { trace, steps, first_error } = await score(WINDING_TEXT);
  expect(trace).toMatchObject({
    loop_start: null,
    cut_off: false,
    answer_first_at: stepWith("Wait"),
    answers: [{ answer: "408" }, { answer: "391" }, { step: stepWith("no aisle"), answer: "408" }],
    share_after_answer: expect.closeTo(0.9, 1),
  });
  expect(trace.sections).toEqual(
    expect.arrayContaining([
      { start: 0, kind: "setup", title: "The hall has rows of seats, and I need their number" },
      {
        start: stepWith("Alternatively"),
        kind: "attempt",
        title: "A different approach is to count whole columns of the hall",
      },
      expect.objectContaining({ start: stepWith("double-check"), kind: "check" }),
      expect.objectContaining({ start: WINDING.length, kind: "reply" }),
    ]),
  );
  expect(steps[stepWith("418")].findings).toMatchObject([{ corrected_at: stepWith("Wait") }]);
  expect(first_error).not.toBe(stepWith("418"));
});

it("gives an ordinary solution no shape", () => {
  expect(shapeOf("17 × 24 = 408.\n\nSo \\boxed{408}.")).toBeUndefined();
});

it("makes an endless loop the built-in model's verdict, and gives it no score", async () => {
  const turn =
    "Wait, maybe I should look at the rows again, because the number of seats depends on the rows.";
  const line = await score(["Let me count.", "17 × 24 = 408 seats.", ...Array(60).fill(turn)].join("\n\n"));
  expect(line).toMatchObject({
    score: null,
    first_error: 2,
    answer: null,
    trace: { loop_start: 2, cut_off: true },
  });
});

describe("a loop", () => {
  it.each([
    ["of one step", times(30, () => "So the side must be four, but that cannot be."), 30, false],
    ["of several steps", times(8, () => musing(3, 9).join("\n\n")), 8, false],
    ["inside one step", [`Then ${"it is 9 times 21, and ".repeat(200)}`], 200, false],
    ["in one number", [`It is 12${"0".repeat(5000)}`], expect.any(Number), false],
    ["in Chinese", times(40, () => "等等，我需要再检查一下这个结果是否正确。"), 40, false],
    [
      "with a counter",
      times(50, (at) => `Try n = ${101 + at}: then n squared is ${(101 + at) ** 2}, which does not work.`),
      50,
      true,
    ],
  ])("%s is found where it starts", (_, turns, amount, has_counter) => {
    const trace = shapeOf(after(...turns));
    const near =
      typeof amount === "number"
        ? expect.toSatisfy((found) => Math.abs(found - amount) <= amount / 5)
        : amount;
    expect(trace).toMatchObject({ loop_start: 10, cut_off: true, loops: [{ turns: near, has_counter }] });
    expect(trace.sections.at(-1)).toMatchObject({ start: 10, kind: "loop" });
  });

  it.each([
    [40, null],
    [50, 0],
  ])("with a counter is none if it stops at the 40 days asked for: %i days", (days, start) => {
    const steps = times(days, (at) => `On day ${at + 1} she saves 13 dollars, so she has ${13 * (at + 1)}.`);
    const { trace } = outlineOf(
      { problem: "She saves 13 dollars a day for 40 days. How much is that?", steps },
      {},
    );
    expect(trace).toMatchObject({ loop_start: start, cut_off: start !== null });
  });

  it("is not a table that the thinking sums up before it closes", () => {
    const table = times(50, (at) => `n = ${at}: ${at * at + 1}, no`).join("\n");
    expect(shapeOf(`${after(table, "None of them fits.")}</think>So \\boxed{0}.`)).toMatchObject({
      loops: [],
    });
  });

  it("that the writer leaves, or is taken out of, is no cut-off", () => {
    const loop = times(30, () => "So the side must be four, but that cannot be.");
    for (const text of [
      after(...loop, ...musing(5, 1), "So \\boxed{4}."),
      `${after(...loop)}</think>So \\boxed{4}.`,
    ])
      expect(shapeOf(text)).toMatchObject({
        cut_off: false,
        loops: [{ start: 10, repeats_from: 11, end: 40 }],
      });
  });

  it.each([
    [
      "a search through cases that ends",
      times(40, (at) => `Try n = ${at}: then n squared is ${at ** 2}, which does not work.`),
    ],
    ["a matrix of zeros", [times(12, () => `${"0 & ".repeat(11)}0 \\\\`).join("\n")]],
    ["working that the reply says again", [...musing(20, 7), ...musing(20, 7)]],
  ])("is not seen in %s", (_, steps) => {
    expect(shapeOf(`<think>${after(...steps)}\n\nThe answer is 4.</think>\\boxed{4}`).loops).toEqual([]);
  });
});

it.each([
  ["thinking that never closes", `<think>${after("The answer is 12, unless the")}`, true],
  ["a long text that stops in mid-sentence", [...musing(80), "Then the side is 3 +"].join("\n\n"), true],
  ["a reply after the thinking", `${after()}</think>\n\nB`, false],
  ["an open tag before a final answer", `<think>${after("The answer is \\boxed{12}.")}`, false],
])("tells whether a trace was cut off: %s", (_, text, expected) => {
  expect(shapeOf(text).cut_off).toBe(expected);
});

it("takes a small number for the answer only where it is said of what was asked", () => {
  const steps = [
    "The first side is 5.",
    "If the answer is 5, it is odd.",
    "So the number of red marbles is 5.",
    "Fine.",
  ];
  const trace = shapeOf(
    `<think>${steps.join("\n\n")}</think>\\boxed{5}`,
    "A bag is full. How many red marbles is the number?",
  );
  expect(trace.answer_first_at).toBe(2);
});

it("cuts any long trace into 4 to 40 sections that start at its first step and rise", () => {
  const step = fc.oneof(
    fc.nat().map((seed) => musing(1, seed)[0]),
    fc.constantFrom(
      "Wait, that is wrong.",
      "Alternatively, try $x$.",
      "Let me verify.",
      "</think>",
      "The answer is 3",
      "\\boxed{",
      "0",
    ),
    fc.string({ unit: "binary", minLength: 1 }),
  );
  const runs = fc.array(fc.tuple(step, fc.constantFrom(1, 1, 1, 40)), { minLength: 60, maxLength: 150 });
  const property = fc.property(runs, (parts) => {
    const steps = parts.flatMap(([text, amount]) => Array(amount).fill(text));
    const { sections, loops } = outlineOf({ problem: PROBLEM, steps }, {}).trace;
    const starts = sections.map(({ start }) => start);
    expect([starts[0], starts.length >= 4 && starts.length <= 40]).toEqual([0, true]);
    expect(starts).toEqual(
      [...new Set(starts)].filter((start) => start < steps.length).sort((a, b) => a - b),
    );
    for (const { start, repeats_from, end } of loops)
      expect(start < repeats_from && repeats_from <= end && end <= steps.length).toBe(true);
  });
  fc.assert(property, { numRuns: Number(process.env.FUZZ_RUNS ?? 40) });
});

it("never cuts an excerpt inside a formula", () => {
  const long = `$${"x + ".repeat(40)}1$`;
  expect(excerptOfMath(`Find the least value of ${long} in the plane`, 40)).toBe("Find the least value of…");
  expect(excerptOfMath("Find the least value of $\\frac{a}{b} + c$ in the plane", 30)).toBe(
    "Find the least value of $\\frac{a}{b} + c$…",
  );
});

it.each([
  [
    String.raw`$f = \begin{cases} 1 & x > 0, \\ 2 & x < 0 \\ \end{cases}$`,
    String.raw`$f = {\{1\ x > 0;\ 2\ x < 0}$`,
  ],
  [
    String.raw`$\begin{pmatrix} 1 & 2 \\[2pt] 3 & 4 \end{pmatrix}$`,
    String.raw`$` + String.raw`{(1,\ 2;\ 3,\ 4)}$`,
  ],
  [String.raw`$x\begin{array}{cl} a & b \end{array}$`, String.raw`$x{a\ b}$`],
])("puts %s on one line in an excerpt", (text, line) => expect(excerptOfMath(text, 200)).toBe(line));

it.skipIf(noData)("finds the loops of a small model's real traces, and none in a large one's", async () => {
  const tally = async (name: string) => {
    const rows = await readRows(dataPath("traces", `aime24-${name}.jsonl.gz`));
    const open = rows.filter(({ attempts }) => !attempts[0].text.includes("</think>"));
    const traces = open.map(
      ({ problem, attempts: [{ steps, text }] }) => outlineOf({ problem, steps }, { text }).trace,
    );
    return [
      traces.length,
      traces.filter((trace) => trace.cut_off).length,
      traces.filter((trace) => trace.loop_start !== null).length,
    ];
  };
  expect([await tally("r1-distill-1.5b"), await tally("qwq-32b")]).toEqual([
    [22, 22, 22],
    [9, 9, 0],
  ]);
});
