import type { Audit, EvaluationComparison, RunAudit, StepBin } from "../../audit/types";
import {
  figure,
  shownKs,
  shownTrends,
  signed,
  sizeOf,
  stepsOf,
  whole,
  withInterval,
} from "../../audit/words";
import { count, excerpt } from "../../support/words";
import { print, printTable } from "../output";

const MARKS = { warning: "!", observation: "-", note: " " };
const CHANGES_SHOWN = 20;
const TITLES: Record<string, string> = { reward: "Reward", wrong_advantaged: "Wrong, advantaged" };

/** Breaks a sentence at the terminal's width. */
function printWrapped(text: string, first: string): void {
  const width = Math.max(40, Math.min(process.stdout.columns || 110, 110) - first.length);
  const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  lines.forEach((line, at) => print((at === 0 ? first : " ".repeat(first.length)) + line));
}

export function printAudit({ runs, comparisons }: Audit): void {
  if (comparisons.length > 0) printComparison(comparisons[0]);
  for (const [at, run] of runs.entries()) {
    if (at > 0 || comparisons.length > 0) print();
    printRun(run);
  }
}

function printRun(run: RunAudit): void {
  const { name, statements, terms, bins, passAt, passHat, majorityVote } = run;
  print(`${name}: ${sizeOf(run)}`);
  if (statements.length > 0) print();
  for (const { level, text, detail, where } of statements) {
    printWrapped([text, detail].filter(Boolean).join(" "), `${MARKS[level]} `);
    if (where && level === "warning") print(`    --where '${where.replaceAll("'", "'\\''")}'`);
  }
  if (terms.length > 1) {
    print();
    printTable([
      ["Reward term", "Weight", "Mean", "Share of variance within groups", "Wrong samples advantaged"],
      ...terms.map((term) => [
        term.field,
        String(term.weight ?? "–"),
        figure(term.mean),
        figure(term.varianceShare, true),
        whole(term.wrongAdvantaged),
      ]),
    ]);
  }
  if (bins.length > 0) {
    print();
    printTable(binTable(run, bins));
  }
  const ks = shownKs(passAt);
  if (ks.length < 2) return;
  print(bins.length > 0 ? `\nAt training step ${stepsOf(bins.at(-1)!)}:` : "");
  printTable([
    ["k", "pass@k", "pass^k"],
    ...ks.map((k) => [String(k), withInterval(passAt[k]), withInterval(passHat[k])]),
  ]);
  if (majorityVote) print(`Majority vote: ${withInterval(majorityVote)}`);
}

function binTable({ trends }: RunAudit, bins: StepBin[]): string[][] {
  const shown = shownTrends(trends);
  const hasUnknown = trends.some(({ kind }) => kind === "accuracy");
  return [
    [
      "Training steps",
      "Samples",
      ...(hasUnknown ? ["Unknown"] : []),
      ...shown.map(({ column, title }) => TITLES[column] ?? excerpt(title, 20)),
    ],
    ...bins.map((bin) => [
      stepsOf(bin),
      whole(bin.samples),
      ...(hasUnknown ? [whole(bin.unknown)] : []),
      ...shown.map(({ column, isShare }) => figure(bin.means[column], isShare)),
    ]),
  ];
}

export function printComparison({ names, sentences, differences, changes }: EvaluationComparison): void {
  print(`Before: ${names[0]}\nAfter:  ${names[1]}\n`);
  printWrapped(sentences[0], "");
  print();
  printTable([
    ["", "Before", "After", "Change (95% interval)"],
    ...differences.map(({ title, isShare, before, after, difference: { mean, low, high } }) => [
      title,
      figure(before, isShare),
      figure(after, isShare),
      `${signed(mean, isShare)} (${signed(low, isShare)} to ${signed(high, isShare)})`,
    ]),
  ]);
  print();
  printWrapped(sentences[1], "");
  for (const [kind, title] of [
    ["broke", "regressed"],
    ["mended", "fixed"],
  ]) {
    const own = changes.changes.filter(({ change }) => change === kind).sort((a, b) => a.p - b.p);
    for (const { problem, before, after, beyondNoise } of own.slice(0, CHANGES_SHOWN)) {
      const [was, is] = [before, after].map(({ answer, right, samples }) =>
        samples > 1 ? `${right}/${samples}` : excerpt(answer ?? "no answer", 16),
      );
      print(
        `  ${title.padEnd(9)} row ${after.row + 1}, ${was} → ${is}${beyondNoise ? " (beyond noise)" : ""}: ${excerpt(problem, 60)}`,
      );
    }
    if (own.length > CHANGES_SHOWN)
      print(`  ${whole(own.length - CHANGES_SHOWN)} more ${title}; --json lists them all.`);
  }
  print(
    `Solved in both: ${whole(changes.stillRight)}. In neither: ${whole(changes.stillWrong)}. A problem is solved if half its samples are correct.`,
  );
  if (changes.unmatched > 0)
    print(
      `Left out of those counts: ${count(changes.unmatched, "problem")} that only one side has, or can grade.`,
    );
}

/** Prints a report in full, and from then on a line for each change and any new warning. */
export function auditFollower(): (audit: Audit) => void {
  const told = new Set<string>();
  const sizes = new Map<string, number>();
  return (audit) => {
    const isFirst = sizes.size === 0;
    if (isFirst) printAudit(audit);
    if (isFirst) print("\nFollowing; press Ctrl+C to stop.");
    for (const { name, samples, trends, statements } of audit.runs) {
      const last = trends[0]?.points.at(-1);
      if (!isFirst && sizes.get(name) !== samples) {
        const main = trends.filter(({ kind }) => /^(?:accuracy|reward|term|length)$/.test(kind));
        const figures = main.map(
          ({ title, isShare, points }) => `${title} ${figure(points.at(-1)!.mean, isShare)}`,
        );
        print(
          `${audit.runs.length > 1 ? `${name}, ` : ""}${last ? `training step ${stepsOf(last)}` : count(samples, "sample")}: ${figures.join(", ")}`,
        );
      }
      sizes.set(name, samples);
      for (const { level, text } of statements) {
        // Its counts grow with every training step, and that is no news.
        const gist = `${name} ${text.replace(/[\d.,%]+/g, "")}`;
        if (level !== "warning" || told.has(gist)) continue;
        told.add(gist);
        if (!isFirst) printWrapped(text, "! ");
      }
    }
  };
}
