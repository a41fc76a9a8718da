import type { Attempt, Example } from "../types";
import { type ExportContext, type Exporter, type ExportRow, labelsOf, verdictsOf } from "./exporter";

export const pairs: Exporter = {
  columns: { prompt: "string", chosen: "string", rejected: "string" },
  *rows(example, context) {
    let rows = 0;
    for (const row of example.kind === "solution" ? stepPairs(example) : attemptPairs(example, context)) {
      rows++;
      yield row;
    }
    const reason =
      example.kind === "solution"
        ? "no wrong step has a correction or a good alternative"
        : "no attempt is known to be better than another";
    if (rows === 0) context.leaveOut("row", reason);
  },
};

/** Each better attempt meets one worse one, so a pool gives a row for each sample rather than for each two. */
function attemptPairs(example: Example, { neutral }: ExportContext): ExportRow[] {
  const isBetter = (attempt: Attempt): boolean | undefined => {
    if (example.kind === "preference") return attempt.side && attempt.side === "chosen";
    const verdicts = verdictsOf(attempt, neutral);
    return verdicts.includes(false) ? false : verdicts.includes(null) ? attempt.correct : true;
  };
  const [better, worse] = [true, false].map((wanted) =>
    example.attempts.filter((attempt) => isBetter(attempt) === wanted),
  );
  if (better.length === 0 || worse.length === 0) return [];
  const prompt =
    example.conversation?.map(({ role, content }) => `${role}: ${content}`).join("\n\n") ?? example.problem;
  return Array.from({ length: Math.max(better.length, worse.length) }, (_, at) => ({
    values: { prompt, chosen: better[at % better.length].text, rejected: worse[at % worse.length].text },
  }));
}

/** A right and a wrong way to go on from the same steps. */
function* stepPairs({ problem, attempts: [attempt] }: Example): Iterable<ExportRow> {
  const labels = labelsOf(attempt);
  for (const [step, text] of attempt.steps.entries()) {
    const others = (attempt.alternatives?.[step] ?? []).filter((other) => other.text !== text);
    const candidates = [{ text, label: labels[step] }, ...others];
    const chosen = attempt.corrections?.[step] ?? candidates.find(({ label }) => label === 1)?.text;
    const rejected = candidates.find(({ label }) => label === -1)?.text;
    if (chosen === undefined || rejected === undefined) continue;
    yield { values: { prompt: [problem, ...attempt.steps.slice(0, step)].join("\n\n"), chosen, rejected } };
  }
}
