import { NAMED_BY_USERS } from "../../audit/json";
import { presetOf } from "../../columns/presets";
import type { ProblemGroup, RunPoint } from "../../groups/types";
import { groups } from "../../operations/groups";
import { snakeCaseKeys } from "../../support/snake-case";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { drained, print, printJson } from "../output";
import { auditFollower, printAudit, printComparison } from "../reports/audit";
import { reportFailures } from "../reports/format";

const GROUPS_SHOWN = 20;

export const addGroupsCommand = operationCommand(groups, ({ json, only, files }) => {
  let lines = 0;
  const follow = auditFollower();
  const printed = new Map<string, number>();
  /** While a run is followed, a training step is printed again if it has gained samples. */
  function printStep(point: RunPoint): void {
    const key = `${point.run} ${point.step}`;
    if (printed.get(key) !== point.samples) printJson(snakeCaseKeys(point, NAMED_BY_USERS));
    printed.set(key, point.samples);
  }
  return {
    line(group) {
      if (json) printJson(snakeCaseKeys(group));
      else if (only || lines < GROUPS_SHOWN) print(textOf(group));
      lines++;
      return drained();
    },
    update: ({ audit, steps }) => (audit ? follow(audit) : steps!.forEach(printStep)),
    result({ audit, steps, comparison, failures }) {
      reportFailures(files.length > 1 ? failures : failures.map(({ row, error }) => ({ row, error })));
      if (comparison && json)
        comparison.changes.changes.forEach((change) => printJson(snakeCaseKeys(change)));
      else if (comparison) printComparison(comparison);
      if (only && !json) print(`${count(lines, "group")}: ${presetOf(only).title.toLowerCase()}.`);
      steps?.forEach(printStep);
      if (!audit) return;
      if (lines > GROUPS_SHOWN) print(`${count(lines - GROUPS_SHOWN, "more group")}; --json lists them all.`);
      if (lines > 0) print();
      printAudit(audit);
    },
  };
});

function textOf({
  problem,
  run,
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
  const rows = found?.map(
    ({ row, attempt, term }) => `${row + 1}${isPool ? `.${attempt + 1}` : ""}${term ? ` (${term})` : ""}`,
  );
  const place = `${run === null ? "" : `${run}, `}${step === null ? "" : `training step ${step}, `}row ${rows?.join(", ") ?? row + 1}`;
  return `${place}: ${excerpt(problem, 60)}\n    ${sentences.filter(Boolean).join(" ")}`;
}
