import type { Random } from "../../src/support/random";
import type { Labelled } from "./public-data";

const RESULT = /(?<==\s?\\?\$?)\d+(?![\d^/]|[.,]\d|\s?[-+*×x\\(a-z]\s?[\d(a-z]?(?![a-z]))/g;
const SUM = /(?<![\d.,)/*+-] ?)(\d+) ?([-+*×]|\\times|\\cdot) ?(\d+) ?= ?\$?(\d+)(?![.,]?\d)/g;

const pick = <T>(items: readonly T[], random: Random): T => items[Math.floor(random() * items.length)];

function nearMiss(value: number, random: Random): number {
  const misses = [value + 1, value - 1, value + 2, value + 10, value - 10, value * 2, value + 3];
  return pick(
    misses.filter((miss) => miss > 0 && miss !== value),
    random,
  );
}

const swapped = (text: string, from: number, to: number): string =>
  text.replace(new RegExp(String.raw`(?<![\d.,])${from}(?![.,]?\d)`, "g"), String(to));

/** A wrong result, which the rest of the step repeats. */
function wrongResult(step: string, random: Random): [string, number, number] | null {
  const match = pick([...step.matchAll(RESULT)], random) as RegExpExecArray | undefined;
  if (!match) return null;
  const [right, wrong] = [Number(match[0]), nearMiss(Number(match[0]), random)];
  return [step.slice(0, match.index) + swapped(step.slice(match.index), right, wrong), right, wrong];
}

/** A number copied wrongly into a sum that is then worked out rightly, so that no check can prove it wrong. */
function wrongOperand(step: string, random: Random): [string, number, number] | null {
  const match = pick([...step.matchAll(SUM)], random) as RegExpExecArray | undefined;
  if (!match) return null;
  const [whole, first, sign, second, result] = match;
  const miss = nearMiss(Number(first), random);
  const wrong =
    sign === "+" ? miss + Number(second) : sign === "-" ? miss - Number(second) : miss * Number(second);
  const rest = swapped(step.slice(match.index + whole.length), Number(result), wrong);
  return wrong > 0
    ? [`${step.slice(0, match.index)}${miss} ${sign} ${second} = ${wrong}${rest}`, Number(result), wrong]
    : null;
}

/** A correct solution with one slip planted in it, which later steps take over; null if it offers no place. */
export function withSlip({ problem, steps }: Labelled, random: Random): Labelled | null {
  const plain = steps.map((step) => step.replace(/<<[^>]*>>/g, ""));
  const at = Math.floor(random() * (plain.length - 1));
  const slip = (random() < 0.5 ? wrongResult : wrongOperand)(plain[at], random);
  if (!slip) return null;
  const [text, right, wrong] = slip;
  return {
    problem,
    steps: plain.map((step, index) =>
      index < at ? step : index === at ? text : swapped(step, right, wrong),
    ),
    targets: plain.map((_, index) => (index < at ? 1 : index === at ? 0 : null)),
  };
}
