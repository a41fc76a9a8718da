import { statedAnswer } from "../../solution/stated/statements";
import type { Passage } from "../../solution/types";
import { evaluate, nearlyEqual } from "../math/evaluate";
import { plainNumber } from "../math/expression";
import { show } from "../math/show";
import type { Chain } from "../text/chains";
import type { Worksheet } from "../worksheet";
import { statedNumber } from "./stated-number";

/** Problems whose answer is made from the value that the working ends with. */
const ASKS_FOR_MORE =
  /relatively prime|coprime|remainder|digit|nearest|round|\bmod|in the form|lowest terms|base|percent|how many (?:\w+ ){0,3}(?:values|solutions|integers|pairs|roots)/i;
const UNIT_CHANGES = [1, 10, 12, 60, 100, 1000, 1e6];

/** Challenges a final answer that is not the value just worked out, and comes from nowhere else either. */
export function checkFinalAnswer(sheet: Worksheet): void {
  const step = sheet.steps.length - 1;
  const passage = step < 0 ? null : statedAnswer(sheet.steps[step].text);
  const answer = passage && statedNumber(passage.text);
  if (!passage || !answer) return;
  const working = lastWorking(sheet, passage);
  const derived = working?.sides.at(-1);
  if (!working || !derived || !plainNumber(derived.expression)) return;
  const stated = evaluate(answer);
  if (nearlyEqual(stated, derived.value)) return sheet.verify(step);
  if (hasOtherSource(sheet, passage, Math.abs(stated), working)) return sheet.tally(step, "answerElsewhere");

  const message = `the working ends with ${show(derived.expression)}, but the answer given is ${show(answer)}`;
  const span = { start: passage.start, end: passage.end };
  const since = sheet.chains
    .slice(sheet.chains.indexOf(working) + 1)
    .map(({ lead }) => lead)
    .join(" ");
  const mayGoOn =
    ASKS_FOR_MORE.test(sheet.problem.text) ||
    since.length > 140 ||
    /however|but|since|add|subtract|other/.test(since);
  if (mayGoOn) return sheet.hint(step, { kind: "answer", message, span });
  sheet.challenge({ step, lead: "", finding: { kind: "answer", message, span }, isInference: true });
}

/** The solution's last equality, if it comes just before the answer. */
function lastWorking({ chains, steps }: Worksheet, answer: Passage): Chain | null {
  const working = chains.findLast(({ signs }) => signs.length > 0);
  if (!working || working.step < 0 || working.signs.at(-1) !== "=") return null;
  const stepsBack = steps.length - 1 - working.step;
  return stepsBack === 1 || (stepsBack === 0 && working.end <= answer.start) ? working : null;
}

/** Whether the answer stands earlier, or is the last value rounded, converted or taken one step on in the head. */
function hasOtherSource(
  { problem, steps }: Worksheet,
  answer: Passage,
  size: number,
  working: Chain,
): boolean {
  const numbers = [problem, ...steps].flatMap(({ tokens }, at) =>
    tokens
      .filter(({ kind, end }) => kind === "number" && (at < steps.length || end <= answer.start))
      .map(({ text }) => Number(text)),
  );
  const last = Math.abs(working.sides.at(-1)!.value);
  const converted = UNIT_CHANGES.flatMap((factor) => [last * factor, last / factor]);
  const oneStepOn = numbers
    .slice(-12)
    .flatMap((other) => [last + other, last - other, other - last, last * other, last / other])
    .concat(Math.sqrt(last), Math.cbrt(last), last ** 2);
  // After "x = 7", a small answer may be the number of solutions.
  const mayCount = size <= 12 && working.sides.length < 3 && Boolean(working.sides[0]?.unknowns.size);
  return (
    mayCount ||
    numbers.includes(size) ||
    converted.some((value) => Math.abs(value - size) < 1) ||
    oneStepOn.some((value) => nearlyEqual(value, size))
  );
}
