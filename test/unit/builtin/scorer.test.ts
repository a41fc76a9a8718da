import { cpSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { meanF1, withScores } from "../../../scripts/train-builtin/dev-quarter";
import { readDevQuarter } from "../../../scripts/train-builtin/public-data";
import { withSlip } from "../../../scripts/train-builtin/slips";
import { checkSolution } from "../../../src/checks/check-solution";
import { decodeNetwork } from "../../../src/scoring/builtin/decode-network";
import { ALL_FEATURES, featureReader, see, withoutContext } from "../../../src/scoring/builtin/features";
import { bundledFolder, readBuiltin } from "../../../src/scoring/builtin/model-files";
import { logitOf } from "../../../src/scoring/builtin/network";
import { openBuiltinScorer } from "../../../src/scoring/builtin/scorer";
import { rateSolution } from "../../../src/scoring/rate";
import type { Solution } from "../../../src/solution/types";
import { sigmoid } from "../../../src/support/numbers";
import { seededRandom } from "../../../src/support/random";
import { dataPath, noData, scratchDir } from "../helpers/files";

const scorer = await openBuiltinScorer();
afterAll(() => scorer.dispose());

const rate = (solution: Solution) => rateSolution(scorer, solution, {});
const inputsOf = (solution: Solution, names = ALL_FEATURES) =>
  featureReader(names)(see(solution, checkSolution(solution)));

const fixture = (name: string) =>
  readFileSync(join(import.meta.dirname, "../../fixtures/builtin", name), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const everyday: Solution[] = fixture("everyday.jsonl");

function savings(days: number): Solution {
  let total = 5;
  const steps = Array.from(
    { length: days },
    (_, day) => `On day ${day + 1} she saves 13 dollars, so she has ${total} + 13 = ${(total += 13)}.`,
  );
  steps.push(`The answer is ${total}.`);
  return { problem: `Ann has 5 dollars and saves 13 a day for ${days} days. How much has she then?`, steps };
}

describe("the built-in model", () => {
  it("is calm on short correct solutions", async () => {
    for (const solution of everyday) {
      const { firstError, score } = await rate(solution);
      expect({ firstError, isCalm: score! >= 0.8 }, solution.problem).toEqual({
        firstError: null,
        isCalm: true,
      });
    }
  });

  it.each([10, 60, 400])(
    "stays calm over %i right steps, and finds a slip in the last but one",
    async (days) => {
      const solution = savings(days);
      expect((await rate(solution)).score).toBeGreaterThan(0.8);
      const slipped = solution.steps.with(-2, solution.steps.at(-2)!.replace(/\d+\.$/, "7."));
      expect((await rate({ ...solution, steps: slipped })).firstError).toBe(days - 1);
    },
  );

  it("picks a miscopied number that no check can prove wrong", async () => {
    const problem = "A shop has 36 red pens and 47 blue pens, and sells 15. How many are left?";
    const steps = [
      "It has 38 + 47 = 85 pens.",
      "After the sale, 85 - 15 = 70 are left.",
      "The answer is 70.",
    ];
    expect((await rate({ problem, steps })).firstError).toBe(0);
  });

  it("does not take a trace's doubts for errors", async () => {
    const { problem, steps } = savings(40);
    const doubts = [
      "Wait, is that right? Perhaps I misread it.",
      "Hmm, maybe there is another way. No, go on.",
    ];
    const trace = steps.flatMap((step, at) => [doubts[at % 2], step]);
    expect(await rate({ problem, steps: trace })).toMatchObject({ firstError: null });
  });

  it("scores a proved slip low, and picks it", async () => {
    const random = seededRandom(0);
    const planted = [...everyday, ...everyday, ...everyday].flatMap(
      (solution) => withSlip({ ...solution, targets: [] }, random) ?? [],
    );
    const proved = planted.filter(
      (solution) => checkSolution(solution)[solution.targets.indexOf(0)].findings.length > 0,
    );
    expect(proved.length).toBeGreaterThan(8);
    for (const solution of proved) {
      const { firstError, steps } = await rate(solution);
      expect(firstError).toBe(solution.targets.indexOf(0));
      expect(steps[firstError!].score).toBeLessThan(0.2);
    }
  });

  it.each([
    [
      "little or no mathematics",
      "Why did Rome fall?",
      ["It was overextended by 395.", "However, perhaps trade mattered more."],
    ],
    [
      "not look like English",
      "小明有3个苹果，又买了4个，一共有几个？",
      ["小明原来有3个苹果。", "所以 3 + 4 = 7。"],
    ],
    [
      "not look like English",
      "¿Cuánto es el 15% de 80?",
      ["Escribimos el porcentaje como 0.15.", "La respuesta es 12."],
    ],
    [
      "largely code",
      "Return the sum of the 2 largest numbers of a list.",
      ["Sort it first.", "def top_two(values):\n    return sum(sorted(values)[-2:])"],
    ],
    [
      "tool calls",
      "Book me a seat for 2 May.",
      ['{"name": "search_flights", "arguments": {"day": 2}}', "There are 3 flights."],
    ],
    [
      "words are unlike",
      "What is the pH of a 0.01 M solution of a strong acid at equilibrium?",
      [
        "The acid dissociates fully, so the concentration of hydrogen ions is $c = 0.01$ mol per litre.",
        "No buffer reacts with the protons, so pH = 2.",
      ],
    ],
    [
      "a long trace",
      "Find the least $n$ with $n^2 > 50$.",
      [
        Array.from(
          { length: 60 },
          (_, n) =>
            `Hmm, the square of $n$ ${"may well ".repeat(n % 7)}be large, or else ${"very ".repeat(n % 11)}small.`,
        ).join(" "),
        "So the answer is $n = 8$.",
      ],
    ],
    ["another base", "In base-9, what is 76 + 45?", ["The units: 6 + 5 = 12.", "So the sum is 132."]],
  ])("declines text with %s", async (reason, problem, steps) => {
    const unscored = { score: null, reason: expect.stringContaining(reason) };
    expect(await rate({ problem, steps })).toMatchObject({
      lowConfidence: unscored.reason,
      firstError: null,
      steps: [unscored, unscored],
    });
  });

  it.each([
    [
      "What is the sum of the roots of $2x^2-6x+1=0$?",
      ["By Vieta's formulas, the roots of $ax^2+bx+c$ add up to $-b/a$.  Here that is $-(-6)/2=\\boxed{3}.$"],
    ],
    [
      "How many diagonals does a convex octagon have?",
      [
        "Each vertex is joined to the $5$ that are not next to it, and each diagonal has two ends.",
        "Hence there are $\\frac{8\\cdot5}{2}=\\boxed{20}$ diagonals.",
      ],
    ],
    [
      "Prove that $n^{3}-n$ is divisible by 6 for every integer $n$.",
      [
        "Note that $n^{3}-n=(n-1) n(n+1)$.",
        "Among three consecutive integers one is even and one is a multiple of 3, so the claim follows.",
      ],
    ],
  ])("takes terse human writing for right: %s", async (problem, steps) => {
    expect(await rate({ problem, steps })).toMatchObject({ firstError: null, lowConfidence: undefined });
  });

  it("still flags a proved error in another language", async () => {
    expect(
      await rate({
        problem: "小明有3个苹果，又买了4个，一共有几个？",
        steps: ["小明原来有3个苹果。", "所以 3 + 4 = 8。"],
      }),
    ).toMatchObject({ firstError: 1 });
  });

  it.each([[[]], [[""]], [["1 + 1 = 2", "", "="]]])("gives one result for each of %j", async (steps) => {
    const rating = await rate({ problem: "", steps });
    expect(rating.steps.map(({ score }) => score === null || (score > 0 && score < 1))).toEqual(
      steps.map(() => true),
    );
  });

  it("gives through ONNX Runtime what the trainer computes, from a small file", async () => {
    const network = decodeNetwork((await readBuiltin(bundledFolder())).graph);
    const expected = inputsOf(everyday[5]).map((input) =>
      expect.closeTo(sigmoid(logitOf(network, input)), 5),
    );
    expect((await rate(everyday[5])).steps.map(({ score }) => score)).toEqual(expected);
    expect(statSync(join(bundledFolder(), "model.onnx")).size).toBeLessThan(1e7);
  });

  it("keeps a step's place and its neighbours among the context features", () => {
    const { problem, steps } = everyday[2];
    const [whole, cut] = [[steps[0], "However, 2 + 2 = 5."], [steps[0]]].map(
      (some) => inputsOf({ problem, steps: some })[0],
    );
    expect(withoutContext(ALL_FEATURES)(cut)).toEqual(withoutContext(ALL_FEATURES)(whole));
    expect(cut).not.toEqual(whole);
  });

  it("reads features by name, in any order", () => {
    const names = ["checks.verified", "place.first"];
    const [{ dense }] = inputsOf({ problem: "", steps: ["1 + 1 = 2"] }, names);
    expect([...dense]).toEqual([expect.closeTo(Math.log(2)), 1]);
    expect(new Set(ALL_FEATURES).size).toBe(ALL_FEATURES.length);
  });

  it("gives a model of version 1 the scores that it had, whatever the checks say now", async () => {
    const adapted = await openBuiltinScorer(
      join(import.meta.dirname, "../../fixtures/releases/0.1.0/adapted"),
    );
    for (const { scores, ...solution } of fixture("first-version-scores.jsonl")) {
      const { steps } = await adapted.score(solution, {}, checkSolution(solution));
      expect(
        steps.map(({ score }) => score),
        solution.steps[0],
      ).toEqual(scores.map((score) => (score === null ? null : expect.closeTo(score, 4))));
    }
    await adapted.dispose();
  });

  it("refuses a model from a later release, and names a missing one", async () => {
    const folder = scratchDir();
    await expect(openBuiltinScorer(folder)).rejects.toThrow("cannot be read");
    cpSync(bundledFolder(), folder, { recursive: true });
    const { settings } = await readBuiltin(folder);
    writeFileSync(join(folder, "builtin.json"), JSON.stringify({ ...settings, features: ["text.novel"] }));
    await expect(openBuiltinScorer(folder)).rejects.toThrow('the feature "text.novel"');
    writeFileSync(join(folder, "builtin.json"), '{"version": 4}');
    await expect(openBuiltinScorer(folder)).rejects.toThrow("Update Misstep");
  });

  it.skipIf(noData)("reaches a mean F1 of 44 on the dev quarter", async () => {
    const scored = [];
    for (const row of readDevQuarter(dataPath()))
      scored.push(
        withScores(
          row,
          (await rate(row)).steps.map(({ score }) => score),
        ),
      );
    expect(meanF1(scored, scorer.info.threshold)).toBeGreaterThan(0.44);
  });
});
