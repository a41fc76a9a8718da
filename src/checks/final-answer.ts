import { extractAnswer } from "../solution/answer";
import { readAnswer } from "./answer-forms";
import { evaluate, nearlyEqual } from "./math/evaluate";
import { plainNumber } from "./math/expression";
import { show } from "./math/show";
import type { Worksheet } from "./worksheet";

/** Problems whose answer is made from the value that the working ends with. */
const ASKS_FOR_MORE =
  /relatively prime|coprime|remainder|digit|nearest|round|\bmod|in the form|lowest terms|base|percent|how many (?:\w+ ){0,3}(?:values|solutions|integers|pairs|roots)/i;
const UNIT_CHANGES = [1, 10, 12, 60, 100, 1000, 1e6];

/** Refutes a final answer that is not the value just worked out, and comes from nowhere else either. */
export function checkFinalAnswer(sheet: Worksheet): void {
  const step = sheet.steps.length - 1;
  const passage = step < 0 ? null : extractAnswer(sheet.steps[step].text);
  const answer = passage && readAnswer(passage.text);
  if (!passage || answer?.form !== "value" || !plainNumber(answer.value)) return;
  const stated = evaluate(answer.value);
  const before = sheet.chains.filter(
    (chain) => chain.step >= 0 && (chain.step < step || chain.end <= passage.start),
  );
  const working = before.findLast(({ signs }) => signs.length > 0);
  const derived = working?.sides.at(-1);
  if (
    !working ||
    !derived ||
    !plainNumber(derived.expression) ||
    working.signs.at(-1) !== "=" ||
    step - working.step > 1
  )
    return;
  if (
    sheet.chains.some((chain) => chain.step === step && chain.signs.length > 0 && chain.end > passage.start)
  )
    return;
  if (nearlyEqual(stated, derived.value)) return sheet.verify(step);

  const texts = [sheet.problem, ...sheet.steps];
  const numbers = texts.flatMap(({ tokens }, at) =>
    tokens
      .filter(({ kind, end }) => kind === "number" && (at <= step || end <= passage.start))
      .map(({ text }) => Number(text)),
  );
  const size = Math.abs(stated);
  const last = Math.abs(derived.value);
  const isNear = UNIT_CHANGES.some((factor) =>
    [last * factor, last / factor].some((value) => Math.abs(value - size) < 1 && value !== size + 1),
  );
  const isOneStepOn = numbers
    .slice(-12)
    .some((other) =>
      [last + other, last - other, other - last, last * other, last / other].some((value) =>
        nearlyEqual(value, size),
      ),
    );
  if (
    numbers.includes(size) ||
    isNear ||
    isOneStepOn ||
    (size <= 12 &&
      !/total|=/.test(working.lead) &&
      working.sides.length < 3 &&
      working.sides[0]?.unknowns.size)
  )
    return sheet.tally(step, "answerElsewhere");
  const message = `the working ends with ${show(derived.expression)}, but the answer given is ${show(answer.value)}`;
  const span = { start: passage.start, end: passage.end };
  const rest = sheet.chains
    .slice(sheet.chains.indexOf(working) + 1)
    .map(({ lead }) => lead)
    .join(" ");
  if (
    ASKS_FOR_MORE.test(sheet.problem.text) ||
    rest.length > 140 ||
    /however|but|since|add|subtract|other/.test(rest)
  )
    return sheet.hint(step, { kind: "answer", message, span });
  const fix = { span, text: show(derived.expression).replace("−", "-") };
  sheet.report(step, { kind: "answer", message, span, ...(/^[-\d.,]+$/.test(passage.text) && { fix }) });
}
