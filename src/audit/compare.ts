import type { SampleColumn } from "../columns/types";
import { numberOf } from "../columns/vector";
import { describeGroup, GROUP_COLUMNS, groupsBy } from "../groups/problem-groups";
import type { Change, Changes } from "../groups/types";
import { problemKey } from "../solution/problem";
import { fisherTest, signTest } from "../support/exact-tests";
import { asNumberKey } from "../support/hash";
import { t95 } from "../support/intervals";
import type { Job } from "../support/job";
import { mean, sum } from "../support/numbers";
import { count } from "../support/words";
import type { Run } from "./run";
import type { Difference, EvaluationComparison } from "./types";
import { figure, signed, whole } from "./words";

const LEVEL = 0.05;

/** Two evaluations may set the same problem under other system prompts. */
const ASKED: SampleColumn = {
  name: "asked_key",
  type: "number",
  about: "Equal for the samples of one problem, whatever the system prompt",
  source: "derived",
  aggregate: "common",
  isInternal: true,
  of({ example }) {
    const conversation = example.conversation?.filter(({ role }) => role !== "system");
    return example.problem.trim() || example.images
      ? asNumberKey(problemKey({ ...example, conversation }))
      : null;
  },
};

const MEASURES = [
  { column: "correct", title: "Accuracy", isShare: true },
  { column: "characters", title: "Length in characters", isShare: false },
  { column: "loop", title: "Loops", isShare: true },
  { column: "truncated", title: "Truncated", isShare: true },
];

async function problemsOf({ table, samples }: Run, job: Job): Promise<Map<unknown, Uint32Array>> {
  table.catalogue.add(ASKED);
  await table.fill([ASKED.name, "characters", ...GROUP_COLUMNS], job);
  return new Map(
    groupsBy(table, samples, ASKED.name).map((group) => [table.values(ASKED.name).get(group[0]), group]),
  );
}

/** The second evaluation against the first, on the problems that both have and can grade; undefined if there are none. */
export async function compareRuns(
  first: Run,
  second: Run,
  job: Job,
): Promise<EvaluationComparison | undefined> {
  const runs = [first, second];
  const [earlier, later] = [await problemsOf(first, job), await problemsOf(second, job)];
  const pairs = [...earlier].flatMap(([key, samples]) => {
    if (key === null || !later.has(key)) return [];
    const sides = [samples, later.get(key)!];
    const groups = sides.map((side, at) => describeGroup(runs[at].table, side));
    return groups.every(({ right, gold }) => right !== null || gold !== null) ? { sides, groups } : [];
  });
  if (pairs.length === 0) return undefined;

  const differences = MEASURES.map(({ column, title, isShare }): Difference => {
    const [before, after] = runs.map(({ table }, side) => {
      const values = table.values(column);
      return pairs.map(({ sides }) =>
        mean(Array.from(sides[side], (index) => numberOf(values.get(index)) ?? 0)),
      );
    });
    const difference = pairedMean(
      after.map((value, at) => value - before[at]),
      isShare,
    );
    return { title, isShare, before: mean(before), after: mean(after), difference };
  });

  const changes: Changes = { shared: 0, stillRight: 0, stillWrong: 0, unmatched: 0, changes: [] };
  for (const { groups } of pairs) {
    // Where the unknown samples could decide whether a problem is solved, it is neither.
    if (
      groups.some(({ right, unknown, samples }) => right! * 2 < samples && (right! + unknown) * 2 >= samples)
    )
      continue;
    const [before, after] = groups.map(({ row, samples, right, answers }) => ({
      row,
      samples,
      right: right!,
      answer: answers[0]?.answer ?? null,
    }));
    const [was, is] = [before, after].map(({ right, samples }) => right * 2 >= samples);
    changes.shared++;
    if (was === is) changes[is ? "stillRight" : "stillWrong"]++;
    else {
      const p = fisherTest([before.right, before.samples], [after.right, after.samples]);
      changes.changes.push({
        problem: groups[0].problem,
        change: is ? "mended" : "broke",
        before,
        after,
        p,
        beyondNoise: p < LEVEL,
      });
    }
  }
  changes.unmatched = new Set([...earlier.keys(), ...later.keys()]).size - changes.shared;
  const unknown = [0, 1].map((side) => sum(pairs.map(({ groups }) => groups[side].unknown)));
  return {
    names: [first.name, second.name],
    paths: [first.table.dataset.path, second.table.dataset.path],
    problems: pairs.length,
    sentences: [accuracyInWords(differences[0], pairs.length, unknown), changesInWords(changes.changes)],
    differences,
    changes,
  };
}

/** For shares, half a made-up problem on each side keeps a few problems that all agree from seeming certain (Agresti and Min). */
function pairedMean(gaps: number[], isShare: boolean): Difference["difference"] {
  const middle = mean(gaps);
  const squares = sum(gaps.map((gap) => (gap - middle) ** 2)) + (isShare ? 1 + middle ** 2 : 0);
  const degrees = Math.max(1, gaps.length - 1);
  const half = t95(degrees) * Math.sqrt(squares / degrees / gaps.length);
  const limit = isShare ? 1 : Infinity;
  return { mean: middle, low: Math.max(-limit, middle - half), high: Math.min(limit, middle + half) };
}

function accuracyInWords(
  { before, after, difference: { mean, low, high } }: Difference,
  problems: number,
  unknown: number[],
): string {
  const verdict =
    low > 0 ? "a significant gain" : high < 0 ? "a significant loss" : "not a significant change";
  const aside =
    sum(unknown) > 0
      ? ` Unknown samples count as not correct: ${whole(unknown[0])} before and ${whole(unknown[1])} after.`
      : "";
  return `Accuracy goes from ${figure(before, true)} to ${figure(after, true)} on ${count(problems, "shared problem")}. That is ${signed(mean, true)} points (95% interval ${signed(low, true)} to ${signed(high, true)}), ${verdict}.${aside}`;
}

function changesInWords(changes: Change[]): string {
  const fixed = changes.filter(({ change }) => change === "mended").length;
  const regressed = changes.length - fixed;
  if (changes.length === 0) return "No problem was fixed, and none regressed.";
  const p = signTest(fixed, regressed);
  const split = `Sampling noise would flip as many each way, and ${p < LEVEL ? "is unlikely to" : "could well"} give this split (sign test, p ${p < 0.001 ? "< 0.001" : `= ${p.toFixed(3)}`}).`;
  const clear = changes.filter(({ beyondNoise }) => beyondNoise).length;
  const single =
    clear > 0
      ? `${whole(clear)} of these changed by more than its own noise.`
      : "No single problem has enough samples, or changed enough, to be told from noise.";
  return `${count(fixed, "problem")} ${fixed === 1 ? "was" : "were"} fixed and ${whole(regressed)} regressed. ${split} ${single}`;
}
