import type { Dataset } from "../datasets/open";
import type { Example } from "../datasets/types";
import { problemKey } from "../solution/problem";
import { InputError } from "../support/errors";
import { asNumberKey } from "../support/hash";
import type { Job } from "../support/job";
import { byAnswer, readGroups, rightIn } from "./read-groups";
import type { Change, Changes, Group } from "./types";

/** Two evaluations may set the same problem under other system prompts. */
function askedKey(example: Example): number {
  const conversation = example.conversation?.filter(({ role }) => role !== "system");
  return asNumberKey(problemKey({ ...example, conversation }));
}

async function standings(dataset: Dataset, job: Job): Promise<Map<number, Group>> {
  const keys = new Set<number>();
  const keyOf = (example: Example): number => {
    const key = askedKey(example);
    keys.add(key);
    return key;
  };
  const { groups } = await readGroups(dataset, { keyOf }, job);
  return new Map([...keys].map((key, at) => [key, groups[at]]));
}

/** What was mended and what broke between two evaluations. A problem is solved if half its samples are right. */
export async function changesBetween(first: Dataset, second: Dataset, job: Job): Promise<Changes> {
  const [earlier, later] = [await standings(first, job), await standings(second, job)];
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
      `${first.path} and ${second.path} share no problem that both can grade. Each needs the problems' text, and gold answers or verdicts: see how they are read with "misstep inspect".`,
    );
  }
  return { ...result, unmatched: new Set([...earlier.keys(), ...later.keys()]).size - result.shared };
}

function standingOf(group: Group | undefined): Change["before"] | undefined {
  const right = group ? rightIn(group.samples) : null;
  if (!group || right === null) return undefined;
  const { samples } = group;
  return { row: samples[0].row, samples: samples.length, right, answer: byAnswer(samples)[0][0].answer };
}
