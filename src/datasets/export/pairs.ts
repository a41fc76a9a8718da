import { normalText } from "../../solution/problem";
import type { Attempt, Example, LabelOrigin, PairOrigin } from "../types";
import { type ExportContext, type Exporter, type ExportRow, labelsOf, verdictsOf } from "./exporter";

/** A pair that rests on several labels takes the first of these that it has. */
const LEAST_DIRECT_FIRST: LabelOrigin[] = ["model", "imported", "file", "accepted", "person"];

export const pairs: Exporter = {
  columns: { prompt: "string", chosen: "string", rejected: "string", origin: "string" },
  grades: "not fully labelled",
  rows(example, context) {
    if (example.kind === "solution") return stepPairs(example, context);
    return example.kind === "pool" ? poolPairs(example, context) : sidedPairs(example, context);
  },
};

const originAmong = (origins: (LabelOrigin | null | undefined)[]): LabelOrigin =>
  LEAST_DIRECT_FIRST.find((origin) => origins.includes(origin)) ?? "file";

function sidedPairs(example: Example, context: ExportContext): ExportRow[] {
  const [chosen, rejected] = ["chosen", "rejected"].map((wanted) =>
    example.attempts.filter(({ side }) => side === wanted),
  );
  if (chosen.length > 0 && rejected.length > 0)
    return matched(example, chosen, rejected, () => example.preferenceOrigin ?? "file", context);
  if (example.preferenceOrigin) return context.leaveOut("pair", "the verdict is a tie");
  return context.leaveOut(
    "pair",
    context.personOnly ? "no person gave a verdict" : "neither side is preferred",
  );
}

/** By their step labels; where those make no pair and no person has compared them, by their final answers too. */
function poolPairs(example: Example, context: ExportContext): ExportRow[] {
  const { attempts } = example;
  const byLabels = attempts.map((attempt) => {
    const verdicts = verdictsOf(attempt, context.neutral);
    return verdicts.includes(false) ? false : (verdicts.length > 0 && !verdicts.includes(null)) || undefined;
  });
  const isCompared = attempts.some(({ comparison }) => comparison);
  const isAutomatic = !(byLabels.includes(true) && byLabels.includes(false));
  const mayGuess = isAutomatic && !isCompared && !context.personOnly;
  const isBetter = attempts.map(({ correct }, at) => byLabels[at] ?? (mayGuess ? correct : undefined));
  const [better, worse] = [true, false].map((wanted) => attempts.filter((_, at) => isBetter[at] === wanted));
  const hasPairs = better.length > 0 && worse.length > 0;
  const unused = attempts.filter(
    ({ comparison }, at) => !comparison && (!hasPairs || isBetter[at] === undefined),
  );
  if (unused.length > 0)
    context.leaveOut(
      "solution",
      "not known to be better or worse than another sample in its row",
      unused.length,
    );
  if (!hasPairs) return [];
  const originOf = (a: Attempt, b: Attempt): PairOrigin =>
    isAutomatic ? "automatic" : originAmong([a, b].flatMap(({ origins = [] }) => origins));
  return matched(example, better, worse, originOf, context);
}

/** Each better sample meets one worse one, so that there is a row for each sample rather than for each two. */
function matched(
  { conversation, problem }: Example,
  better: Attempt[],
  worse: Attempt[],
  originOf: (chosen: Attempt, rejected: Attempt) => PairOrigin,
  context: ExportContext,
): ExportRow[] {
  const prompt = conversation?.map(({ role, content }) => `${role}: ${content}`).join("\n\n") ?? problem;
  return Array.from({ length: Math.max(better.length, worse.length) }, (_, at): ExportRow[] => {
    const [a, b] = [better[at % better.length], worse[at % worse.length]];
    if (normalText(a.text) === normalText(b.text))
      return context.leaveOut("pair", "both sides are the same text");
    return [{ values: { prompt, chosen: a.text, rejected: b.text, origin: originOf(a, b) } }];
  }).flat();
}

/** A right and a wrong way to go on from the same steps. */
function* stepPairs({ problem, attempts: [attempt] }: Example, context: ExportContext): Iterable<ExportRow> {
  const labels = labelsOf(attempt);
  let hasPairs = false;
  for (const [step, text] of attempt.steps.entries()) {
    const others = (attempt.alternatives?.[step] ?? []).filter((other) => other.text !== text);
    const candidates = [{ text, label: labels[step] }, ...others];
    const correction = attempt.corrections?.[step];
    const chosen = correction ?? candidates.find(({ label }) => label === 1)?.text;
    const rejected = candidates.find(({ label }) => label === -1)?.text;
    if (chosen === undefined || rejected === undefined) continue;
    hasPairs = true;
    const origin = correction ? "person" : originAmong([attempt.origins?.[step]]);
    const prompt = [problem, ...attempt.steps.slice(0, step)].join("\n\n");
    yield { values: { prompt, chosen, rejected, origin } };
  }
  // A sample that was compared with another is in that pair.
  if (hasPairs || attempt.comparison) return;
  const reason = labels.includes(-1)
    ? "its wrong step has no correction or good alternative"
    : labels.some((label) => label !== null)
      ? "no step is labelled wrong, so there is nothing to reject"
      : "no person labelled or compared it";
  context.leaveOut("solution", reason);
}
