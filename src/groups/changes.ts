import type { SampleTable } from "../columns/table";
import type { SampleColumn } from "../columns/types";
import { readableSamples } from "../query/notices";
import { problemKey } from "../solution/problem";
import { InputError } from "../support/errors";
import { asNumberKey } from "../support/hash";
import type { Job } from "../support/job";
import { describeGroup, GROUP_COLUMNS, groupsBy } from "./problem-groups";
import type { Change, Changes, ProblemGroup } from "./types";

/** Two evaluations may set the same problem under other system prompts. */
const ASKED: SampleColumn = {
  name: "asked_key",
  type: "number",
  about: "Equal for the samples of one problem, whatever the system prompt",
  source: "derived",
  aggregate: "common",
  isInternal: true,
  of: ({ example }) =>
    asNumberKey(
      problemKey({ ...example, conversation: example.conversation?.filter(({ role }) => role !== "system") }),
    ),
};

async function problemsOf(table: SampleTable, job: Job): Promise<Map<unknown, ProblemGroup>> {
  table.catalogue.add(ASKED);
  await table.fill([ASKED.name, ...GROUP_COLUMNS], job);
  const groups = groupsBy(table, readableSamples(table), ASKED.name);
  return new Map(
    groups.map((samples) => [table.values(ASKED.name).get(samples[0]), describeGroup(table, samples)]),
  );
}

/** What was fixed and what regressed between two evaluations. A problem is solved if half its samples are correct. */
export async function changesBetween(first: SampleTable, second: SampleTable, job: Job): Promise<Changes> {
  const [earlier, later] = [await problemsOf(first, job), await problemsOf(second, job)];
  const result: Changes = { shared: 0, stillRight: 0, stillWrong: 0, unmatched: 0, changes: [] };
  for (const [key, group] of earlier) {
    const [before, after] = [group, later.get(key)].map(standingOf);
    if (!before || !after || !group.problem.trim()) continue;
    const [was, is] = [before, after].map(({ right, samples }) => right * 2 >= samples);
    result.shared++;
    if (was === is) result[is ? "stillRight" : "stillWrong"]++;
    else result.changes.push({ problem: group.problem, change: is ? "mended" : "broke", before, after });
  }
  if (result.shared === 0) {
    throw new InputError(
      `${first.dataset.path} and ${second.dataset.path} share no problem that both can grade. Each needs the problems' text, and gold answers or verdicts: see how they are read with "misstep inspect".`,
    );
  }
  return { ...result, unmatched: new Set([...earlier.keys(), ...later.keys()]).size - result.shared };
}

/** Undefined where the unknown samples could decide whether it is solved. */
function standingOf(group: ProblemGroup | undefined): Change["before"] | undefined {
  if (!group || group.right === null) return undefined;
  const { row, samples, right, unknown, answers } = group;
  if (right * 2 < samples && (right + unknown) * 2 >= samples) return undefined;
  return { row, samples, right, answer: answers[0]?.answer ?? null };
}
