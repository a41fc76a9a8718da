import { openDataset } from "../datasets/open";
import { changesBetween } from "../groups/changes";
import { huntsOver } from "../groups/hunts";
import { readGroups } from "../groups/read-groups";
import { runReport } from "../groups/run-report";
import { type Group, type Hunt, HUNTS, type Sample } from "../groups/types";
import { operation, type Run } from "./operation";
import { choice, toggle } from "./option";

const NEED_CHECKS: (Hunt | undefined)[] = ["proved", "wrong-working"];

export const groups = operation({
  command: "groups",
  about: "show the samples of each problem, how a run went, or what changed between two evaluations",
  files: {
    "<file>": "a file, or a folder of rollouts",
    "[later]": "a second evaluation of the same problems, to see what was mended and what broke",
  },
  options: {
    byStep: toggle("report on each training step, in place of each problem"),
    only: choice(
      Object.keys(HUNTS) as Hunt[],
      "list only the groups that have such a sample, with its rows",
      { conflicts: ["byStep"] },
    ),
  },
  async run(
    { files, read, byStep, only, isTransient },
    { job, onLine }: Run<never, Group & { found?: Sample[] }>,
  ) {
    const [dataset, later] = await Promise.all(
      files.map((file) => openDataset(file, { ...read, ...read?.byFile?.[file] })),
    );
    if (later) return { changes: await changesBetween(dataset, later, job), failures: [] };
    // Lines of JSON say nothing of proofs, and come ten times as fast without them.
    const checks = byStep || (only ? NEED_CHECKS.includes(only) : !isTransient);
    const { groups, failures } = await readGroups(dataset, { checks }, job);
    const finds = only && huntsOver(groups.map(({ samples }) => samples))[only];
    for (const group of byStep ? [] : groups) {
      const found = finds && group.samples.filter((sample) => finds(sample, group.samples));
      if (found?.length !== 0) await onLine?.({ ...group, found });
    }
    return { run: runReport(groups), failures };
  },
});
