import { byAnswer, rightIn } from "../../groups/read-groups";
import {
  type Changes,
  type Group,
  type Hunt,
  HUNTS,
  type RunPoint,
  type RunReport,
  type Sample,
} from "../../groups/types";
import { groups } from "../../operations/groups";
import { mean } from "../../support/numbers";
import { snakeCaseKeys } from "../../support/snake-case";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { drained, print, printJson, printTable } from "../output";
import { percent, reportFailures } from "../reports/format";

const GROUPS_SHOWN = 20;
const CHARTED: Hunt[] = ["loop", "cut-off", "proved"];

type Line = Group & { found?: Sample[] };

export const addGroupsCommand = operationCommand(groups, ({ json, byStep, only }) => {
  let lines = 0;
  return {
    line(group) {
      if (json) printJson(jsonOf(group));
      else if (only || lines < GROUPS_SHOWN) print(textOf(group));
      lines++;
      return drained();
    },
    result({ run, changes, failures }) {
      reportFailures(failures);
      if (changes)
        return json ? changes.changes.forEach((change) => printJson(change)) : printChanges(changes);
      if (json)
        return (
          byStep &&
          (run.steps.length > 0 ? run.steps : [run.total]).forEach((point) => printJson(snakeCaseKeys(point)))
        );
      if (only) return print(`${count(lines, "group")}: ${HUNTS[only]}.`);
      if (lines > GROUPS_SHOWN) print(`${count(lines - GROUPS_SHOWN, "more group")}; --json lists them all.`);
      if (lines > 0) print();
      printRun(run);
    },
  };
});

function jsonOf({ problem, id, gold, step, samples, found }: Line): object {
  const rewards = samples.flatMap(({ reward }) => reward ?? []);
  const amount = (test: (sample: Sample) => boolean): number => samples.filter(test).length;
  return {
    problem,
    step,
    samples: samples.length,
    right: rightIn(samples),
    answers: byAnswer(samples).flatMap(([{ answer }, ...more]) =>
      answer === null ? [] : { answer, count: more.length + 1 },
    ),
    unanswered: amount(({ answer }) => answer === null),
    row: samples[0].row,
    id,
    gold,
    reward: rewards.length > 0 ? mean(rewards) : null,
    loops: amount(({ hasLoop }) => hasLoop),
    cut_offs: amount(({ isCutOff }) => isCutOff),
    found: found?.map(({ row, attempt }) => ({ row, attempt })),
  };
}

function textOf({ problem, step, samples, found }: Line): string {
  const right = rightIn(samples);
  const grade = right === null ? count(samples.length, "sample") : `${right} of ${samples.length} right`;
  const answers = byAnswer(samples)
    .slice(0, 4)
    .map((party) => `${excerpt(party[0].answer ?? "no answer", 16)} ×${party.length}`);
  const isPool = samples.some(({ attempt }) => attempt > 0);
  const rows = found?.map(({ row, attempt }) => `${row + 1}${isPool ? `.${attempt + 1}` : ""}`);
  const place = `${step === null ? "" : `step ${step}, `}row ${rows?.join(", ") ?? samples[0].row + 1}`;
  return `${place}: ${excerpt(problem, 60)}\n    ${grade}: ${answers.join(", ")}`;
}

function printRun({ total, steps }: RunReport): void {
  const cells = ({ step, samples, groups, accuracy, reward, characters, found }: RunPoint): string[] => [
    String(step ?? "All"),
    String(samples),
    percent(accuracy),
    reward?.toFixed(2) ?? "–",
    characters.toFixed(0),
    ...CHARTED.map((hunt) => percent(found[hunt] / samples)),
    reward === null ? "–" : percent(found["same-reward"] / groups),
  ];
  const head = [
    "Step",
    "Samples",
    "Right, %",
    "Reward",
    "Characters",
    "Loop, %",
    "Cut off, %",
    "Proved, %",
    "One reward, %",
  ];
  printTable([head, ...[...steps, total].map(cells)]);
  const found = Object.entries(total.found).filter(([hunt, amount]) => amount > 0 && hunt !== "wrong");
  if (found.length > 0) print();
  for (const [hunt, amount] of found)
    print(
      `${count(amount, hunt === "same-reward" ? "group" : "sample")}: ${HUNTS[hunt as Hunt]} (--only ${hunt})`,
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
