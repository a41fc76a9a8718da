import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

// The texts whose feature vectors a release pins. Its own tests hold an example of all that its checks and its
// answer extraction can read, so those are taken whole.

/** Text that the release misses or misreads, which is where the next one is likeliest to differ. */
const WEAK_SPOTS = [
  "11 * 9 = 99.",
  "The product of 6 and 7 is 42.",
  "A: 26",
  "Choice_B",
  '{"reasoning": "6 * 7 = 42", "answer": 42}',
  "So, 204 minutes is the answer.",
  "\u001b[32mThe answer is 43.\u001b[0m",
  "<p>The answer is <b>43</b>.</p>",
  "The answer is 42.\n\nQuestion: What is 3 + 5?\nThe answer is 8.",
  "The answer is not 42.",
  "The answer is at least 40.",
  "The answer is 41 or 42.",
  String.raw`\boxed{41} \boxed{42} \boxed{43}`,
  String.raw`\boxed{10^{20}x-10^{20}x}`,
  String.raw`\boxed{\binom{7}{2}}`,
  String.raw`\boxed{７７}`,
  String.raw`\boxed{3:4}`,
  String.raw`\boxed{x \in [1, 2)}`,
  "-3 + 10 = 7",
  "- 3 + 10 = 7",
  "-3 + 10 = 13",
  "So 7 / 13 = 0.538465, and we go on with that.",
  "1.0473 × 2.718 = 2.84659",
  "23 × 47 = 20 × 47 = 940, 3 × 47 = 141, total 1081.",
  "17 × 24 = 418. With 408 jars, half is 408 / 2 = 204.",
  "So equation 2 = equation 3, and item 4 > item 7.",
  "Half of the sum 12 + 8 = 10.",
  "Then 5 × 300 = 1.5 kW.",
  "0.004 × 2 = 8 mA",
  "Next, 128 × 46 = 58",
];
const SETTING = {
  problem: "A crate holds 6 rows of 7 jars. How many jars?",
  before: "There are 6 × 7 = 42 jars.",
};

/** Each string in a test, as a step, and each list of strings, as a solution. */
function textsIn(path: string): string[][] {
  const found: string[][] = [];
  const textOf = (node: ts.Node) => {
    if (ts.isTaggedTemplateExpression(node) && ts.isNoSubstitutionTemplateLiteral(node.template))
      return node.template.rawText;
    return ts.isStringLiteralLike(node) ? node.text : undefined;
  };
  const visit = (node: ts.Node) => {
    if (ts.isImportDeclaration(node)) return;
    const text = textOf(node);
    if (text !== undefined) return void found.push([text]);
    const list = ts.isArrayLiteralExpression(node) ? node.elements.map(textOf) : [];
    if (list.length > 1 && list.length < 8 && !list.includes(undefined)) found.push(list as string[]);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest));
  return found.filter((steps) => /[\d=\\]|answer/i.test(steps.join("")));
}

export async function pinnedTexts(checkout: string) {
  const [{ RULES }, { splitSteps }] = await Promise.all(
    ["checks/rules/index.ts", "solution/split.ts"].map((path) => import(join(checkout, "src", path))),
  );
  const tests = (folder: string, names: RegExp) =>
    readdirSync(join(checkout, "test", "unit", folder))
      .filter((name) => names.test(name))
      .flatMap((name) => textsIn(join(checkout, "test", "unit", folder, name)));
  const rows = (path: string) =>
    readFileSync(join(checkout, path), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .map((line) => line.row ?? line)
      .filter(({ steps, solution }) => steps ?? solution)
      .map(({ problem, steps, solution }) => ({
        problem,
        steps: steps ?? splitSteps(solution).map(({ text }) => text),
      }));
  const endings = [...tests("solution", /^answer/), ...tests("checks", /^answers/)]
    .filter((steps) => steps.length === 1)
    .flat();
  const solutions = [
    ...RULES.flatMap(({ valid, invalid }) => [...valid, ...invalid]),
    ...tests("checks", /^(?:algebra|arithmetic|grade|rules)/),
    ...WEAK_SPOTS,
    // A stated answer shows in the features only after a calculation that it agrees or disagrees with.
    ...[...endings, ...WEAK_SPOTS].map((ending) => ({
      problem: SETTING.problem,
      steps: [SETTING.before, ending],
    })),
    ...rows("test/fixtures/checks/solutions.jsonl"),
    ...rows("test/fixtures/builtin/everyday.jsonl"),
    ...rows("media/examples/solutions.jsonl"),
    {
      problem: "Think at length.",
      steps: Array(120).fill("Wait, let me weigh the cases once more: 2 + 3 = 5."),
    },
  ].map((example) => (example.steps ? example : { problem: "", steps: [example].flat() }));
  return [...new Map(solutions.map((solution) => [JSON.stringify(solution), solution])).values()];
}
