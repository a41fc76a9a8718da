import { presetOf } from "../../columns/presets";
import type { Changes, Counted, ProblemGroup, RunPoint, RunReport } from "../../groups/types";
import { groups } from "../../operations/groups";
import { snakeCaseKeys } from "../../support/snake-case";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { drained, print, printJson, printTable } from "../output";
import { percent, reportFailures } from "../reports/format";

const GROUPS_SHOWN = 20;
const CHARTED: Counted[] = ["loop", "cut-off", "proved"];

export const addGroupsCommand = operationCommand(groups, ({ json, only }) => {
  let lines = 0;
  return {
    line(group) {
      if (json) printJson(snakeCaseKeys(group));
      else if (only || lines < GROUPS_SHOWN) print(textOf(group));
      lines++;
      return drained();
    },
    result({ run, changes, failures }) {
      reportFailures(failures);
      if (changes)
        return json ? changes.changes.forEach((change) => printJson(change)) : printChanges(changes);
      if (only && !json) print(`${count(lines, "group")}: ${presetOf(only).title.toLowerCase()}.`);
      if (!run) return;
      if (json)
        return (run.steps.length > 0 ? run.steps : [run.total]).forEach((point) =>
          printJson(snakeCaseKeys(point)),
        );
      if (lines > GROUPS_SHOWN) print(`${count(lines - GROUPS_SHOWN, "more group")}; --json lists them all.`);
      if (lines > 0) print();
      printRun(run);
    },
  };
});

function textOf({
  problem,
  step,
  samples,
  right,
  unknown,
  answers,
  unanswered,
  row,
  found,
}: ProblemGroup): string {
  const grade =
    right === null
      ? count(samples, "sample")
      : `${right} of ${samples} correct${unknown > 0 ? `, ${unknown} unknown` : ""}`;
  const given = answers.slice(0, 4).map(({ answer, count }) => `${excerpt(answer, 16)} ×${count}`);
  const sentences = [
    `${grade}.`,
    given.length > 0 && `Answers: ${given.join(", ")}${answers.length > 4 ? ", …" : "."}`,
    unanswered > 0 && `No final answer in ${unanswered}.`,
  ];
  const isPool = found?.some(({ attempt }) => attempt > 0);
  const rows = found?.map(({ row, attempt }) => `${row + 1}${isPool ? `.${attempt + 1}` : ""}`);
  const place = `${step === null ? "" : `training step ${step}, `}row ${rows?.join(", ") ?? row + 1}`;
  return `${place}: ${excerpt(problem, 60)}\n    ${sentences.filter(Boolean).join(" ")}`;
}

function printRun({ total, steps }: RunReport): void {
  const cells = (point: RunPoint): string[] => [
    point === total ? "All" : String(point.step ?? "None"),
    String(point.samples),
    percent(point.accuracy),
    String(point.unknown),
    point.reward?.toFixed(2) ?? "–",
    point.characters.toFixed(0),
    ...CHARTED.map((name) => percent(point.found[name] / point.samples)),
    point.reward === null ? "–" : percent(point.found["same-reward"] / point.groups),
  ];
  const head = [
    "Training step",
    "Samples",
    "Correct, %",
    "Unknown",
    "Reward",
    "Characters",
    "Loop, %",
    "Truncated, %",
    "Proved error, %",
    "Zero variance, %",
  ];
  printTable([head, ...[...steps, total].map(cells)]);
  const found = Object.entries(total.found).filter(([name, amount]) => amount > 0 && name !== "wrong");
  if (found.length > 0) print();
  for (const [name, amount] of found)
    print(
      `${count(amount, name === "same-reward" ? "group" : "sample")}: ${presetOf(name as Counted).title.toLowerCase()} (--only ${name})`,
    );
}

function printChanges({ shared, stillRight, stillWrong, unmatched, changes }: Changes): void {
  const [mended, broke] = ["mended", "broke"].map((kind) => changes.filter(({ change }) => change === kind));
  for (const { change, problem, before, after } of [...broke, ...mended]) {
    const [was, is] = [before, after].map(({ answer }) => excerpt(answer ?? "no answer", 16));
    print(`${change.padEnd(6)} row ${after.row + 1}, ${was} → ${is}: ${excerpt(problem, 60)}`);
  }
  print(
    `\nOf ${count(shared, "problem")}: ${mended.length} mended, ${broke.length} broke, ${stillRight} right in both and ${stillWrong} in neither.`,
  );
  if (unmatched > 0) print(`Left out ${count(unmatched, "problem")} that only one file has, or can grade.`);
}
