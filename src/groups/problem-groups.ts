import { byAnswer } from "../answers";
import { groupSamples } from "../columns/select";
import type { SampleTable } from "../columns/table";
import { numberOf } from "../columns/vector";
import { mean } from "../support/numbers";
import type { ProblemGroup } from "./types";

/** Fill these before `describeGroup`. */
export const GROUP_COLUMNS = [
  "problem",
  "id",
  "gold",
  "run",
  "train_step",
  "answer",
  "correct",
  "reward",
  "empty",
  "truncated",
  "loop",
];

/** The samples that share a key, in the order in which the file first has each. */
export function groupsBy(table: SampleTable, samples: Uint32Array, key: string): Uint32Array[] {
  return groupSamples(table, samples, [key])
    .map((group) => group.samples)
    .sort((a, b) => a[0] - b[0]);
}

export function describeGroup(table: SampleTable, samples: Uint32Array): ProblemGroup {
  const all = <T>(name: string): T[] => {
    const values = table.values(name);
    return Array.from(samples, (index) => values.get(index) as T);
  };
  const first = <T>(name: string): T => table.values(name).get(samples[0]) as T;
  const amount = (name: string, wanted: unknown = true): number =>
    all(name).filter((value) => value === wanted).length;
  const rewards = all<number | null>("reward").flatMap((reward) => numberOf(reward) ?? []);
  const unknown = amount("correct", null);
  return {
    problem: first("problem"),
    run: first("run"),
    step: first("train_step"),
    samples: samples.length,
    right: unknown < samples.length ? amount("correct") : null,
    unknown,
    answers: byAnswer(all<string | null>("answer").map((answer) => ({ answer }))).flatMap(
      ({ 0: { answer }, length }) => (answer === null ? [] : { answer, count: length }),
    ),
    unanswered: amount("answer", null),
    row: first("row"),
    id: first("id"),
    gold: first("gold"),
    reward: rewards.length > 0 ? mean(rewards) : null,
    loops: amount("loop"),
    cutOffs: amount("truncated"),
    empty: amount("empty"),
  };
}
