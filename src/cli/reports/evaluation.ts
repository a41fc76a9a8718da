import { basename } from "node:path";
import { higherFirst } from "../../evaluate/higher-first";
import type {
  Evaluation,
  LabelReport,
  PairReport,
  Reports,
  StepFigures,
  StepReport,
  StepResult,
} from "../../evaluate/types";
import { count } from "../../support/words";
import { print, printTable } from "../output";
import { interval, percent } from "./format";

const MISSES_SHOWN = 5;

const threePlaces = (value: number): string => value.toFixed(3);

export function printEvaluation(evaluation: Evaluation): void {
  const { trainedOn, unseen, unlabelled, flagged } = evaluation;
  for (const { warning } of trainedOn) if (warning) print(`${warning}\n`);
  if (unseen) {
    print("Unseen problems\n");
    printReports(unseen);
    print("\nAll problems, with those that were trained on\n");
  }
  printReports(evaluation);
  if (unlabelled > 0) print(`\n${count(unlabelled, "row")} without gold labels took no part.`);
  if (flagged > 0) print(`\n${count(flagged, "row")} flagged as a bad problem took no part.`);
  print("\nIn brackets: 95% bootstrap intervals over problems.");
}

function printReports({ steps, runs, pairs }: Reports): void {
  if (runs) printRuns(runs);
  if (runs && (steps || pairs)) print();
  if (steps) printSteps(steps);
  if (steps && pairs) print();
  if (pairs) printPairs(pairs);
}

function printRuns({ counts: { runs, steps, good, neutral, wrong }, models, baseline }: LabelReport): void {
  print(
    `${count(runs, "run")}, ${count(steps, "labelled step")} (${good} good, ${neutral} neutral, ${wrong} wrong)\n`,
  );
  const best = models.toSorted((a, b) => b.stepAccuracy.value - a.stepAccuracy.value);
  printTable([
    ["", "Step accuracy", "First-error accuracy", "No answer"],
    ...[...best, baseline].map((model) => [
      model.name,
      interval(model.stepAccuracy),
      interval(model.firstErrorAccuracy),
      String(model.unanswered),
    ]),
  ]);
  if (models.some(({ kind, unanswered }) => kind === "builtin" && unanswered > 0))
    print(
      "\nThe built-in model does not rate an agent's steps. Name a judge with --judge, or its labels with --recorded.",
    );
}

function printSteps({ counts, files, models, baseline, difference }: StepReport): void {
  print(
    `${count(counts.solutions, "solution")} (${counts.flawed} with an error, ${counts.clean} error-free), ${count(counts.steps, "labelled step")} (${counts.wrongSteps} wrong)\n`,
  );
  const cells = ({ f1, flawedAccuracy, cleanAccuracy, auroc, stepAccuracy }: StepFigures): string[] => [
    interval(f1),
    percent(flawedAccuracy),
    percent(cleanAccuracy),
    interval(auroc, threePlaces),
    interval(stepAccuracy),
  ];
  const rowsOf = ({ name, overall, byFile, kind }: StepResult): string[][] => [
    [name, ...cells(overall)],
    ...(files.length > 1 && kind !== "baseline"
      ? byFile.map((figures, at) => [`  ${basename(files[at].file)}`, ...cells(figures)])
      : []),
  ];
  printTable([
    ["", "F1", "Acc. with error", "Acc. error-free", "Step AUROC", "Step accuracy"],
    ...[...models, baseline].flatMap(rowsOf),
  ]);
  if (difference) {
    const {
      title,
      differences: [f1, auroc],
    } = higherFirst(models, [difference.f1, difference.auroc]);
    print(`\n${title}: F1 ${interval(f1)}, AUROC ${interval(auroc, threePlaces)}`);
  }
  for (const model of models) printStepDetails(model);
}

function printStepDetails({ name, scores, unanswered, misses }: StepResult): void {
  print(`\n${name}`);
  if (scores) {
    const { threshold, rule, best, calibrationError } = scores;
    print(
      `  Threshold ${threshold} (${rule}).${best ? ` On these rows ${best.threshold} does best, with F1 ${percent(best.f1)}.` : ""}`,
    );
    if (calibrationError !== null) print(`  Expected calibration error ${threePlaces(calibrationError)}.`);
  }
  if (unanswered > 0) print(`  No answer on ${count(unanswered, "solution")}, each counted as a miss.`);
  const said = (step: number | null): string =>
    step === null ? "no answer" : step < 0 ? "no error" : `step ${step + 1}`;
  for (const { file, row, gold, predicted } of misses.slice(0, MISSES_SHOWN)) {
    print(`  Missed ${basename(file)}, row ${row + 1}: predicted ${said(predicted)}, labelled ${said(gold)}`);
  }
  if (misses.length > MISSES_SHOWN) print(`  --json lists all ${misses.length} misses.`);
}

function printPairs({ rows, pairings, files, models, baselines, difference }: PairReport): void {
  print(`${count(pairings, "pairing")} in ${count(rows, "row")}\n`);
  printTable([
    ["", "Accuracy", "One order", "Consistency", "Undecided"],
    ...models.flatMap(({ name, accuracy, singleOrderAccuracy, consistency, undecided, byFile }) => [
      [name, interval(accuracy), percent(singleOrderAccuracy), interval(consistency), String(undecided)],
      ...(files.length > 1
        ? byFile.map((share, at) => [`  ${basename(files[at].file)}`, percent(share), "", "", ""])
        : []),
    ]),
    ...baselines.map(({ name, score }) => [name, percent(score), "", "", ""]),
  ]);
  if (difference) {
    const { title, differences } = higherFirst(models, [difference]);
    print(`\n${title}: ${interval(differences[0])}`);
  }
  for (const { name: model, benchmarks } of models) {
    for (const { name, overall, parts, missing } of benchmarks) {
      print(`\n${name}, ${model}: ${percent(overall)}`);
      printTable(parts.map((part) => [`  ${part.name}`, percent(part.score)]));
      if (missing.length > 0)
        print(`  Not comparable with published figures. Missing: ${missing.join("; ")}.`);
    }
  }
}
