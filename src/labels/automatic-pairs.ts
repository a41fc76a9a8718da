import type { SourceRow } from "../datasets/export/types";
import type { Attempt, Example, Row } from "../datasets/types";
import { groupKey, promptId } from "../samples/group";
import { numberNamed } from "../samples/named-numbers";
import { Sample } from "../samples/sample";
import { problemKey } from "../solution/problem";
import { asSide, pairOfSamples } from "./compared-samples";

const CORRECTNESS_REWARD = [/(?:acc|correct).*reward|reward.*(?:acc|correct)/i];

/** A sample that may be the best or the worst of its group. */
interface End {
  row: number;
  attempt: number;
  correct: boolean | null;
  empty: boolean;
  /** It comes to an end, without a loop. */
  isWhole: boolean;
  reward: number | null;
  /** The reward, where nothing else can say whether the sample is right. */
  outcome: number | null;
}

type Ends = [best: End, worst: End];

/**
 * The same rows, with each group of unlabelled samples made into one pair: its best against its worst. A problem
 * on which a person has compared samples is left to their verdicts. It reads the rows twice, rather than hold them.
 */
export function withAutomaticPairs(rows: () => AsyncIterable<Row>): () => AsyncIterable<SourceRow> {
  let found: ReturnType<typeof endsIn> | undefined;
  return async function* () {
    const { pairs, compared } = await (found ??= endsIn(rows()));
    const held = new Map<End, Attempt>();
    for await (const entry of rows()) {
      if ("error" in entry || !isUnlabelled(entry.example)) {
        yield entry;
        continue;
      }
      const { row, example } = entry;
      const pair = pairs.get(pairingKey(example, row));
      const own = pair?.filter((end) => end.row === row) ?? [];
      const samples = example.attempts.filter(({ comparison }) => !comparison).length - own.length;
      const leftOut = pair
        ? "neither the best nor the worst sample of its problem"
        : compared.has(problemKey(example))
          ? "a person compared other samples of its problem, so no pair is made automatically"
          : "unlabelled, and no sample of its problem is known to be better than another";
      if (samples > 0) yield { row, leftOut, samples };
      for (const end of own) held.set(end, asSide(example, example.attempts[end.attempt]));
      if (own.length === 0 || !pair!.every((end) => held.has(end))) continue;
      const sides = pair!.map((end, at): Attempt => ({
        ...held.get(end)!,
        side: at ? "rejected" : "chosen",
      }));
      for (const end of pair!) held.delete(end);
      yield { row, example: { ...pairOfSamples(example, sides), preferenceOrigin: "automatic" } };
    }
  };
}

/** The two sides of a pair answer the very same prompt, which trials of one task may not. */
const pairingKey = (example: Example, row: number): number => groupKey(example, row, promptId(example, row));

/** Rows whose own labels and verdicts make no pairs. */
function isUnlabelled({ kind, attempts, finishReason }: Example): boolean {
  const saysMore = ({ labels, softLabels, alternatives, correct }: Attempt): unknown =>
    (labels ?? softLabels)?.some((label) => label !== null) ||
    alternatives ||
    (kind === "pool" && correct !== undefined);
  return kind !== "preference" && finishReason !== "bad_problem" && !attempts.some(saysMore);
}

async function endsIn(
  rows: AsyncIterable<Row>,
): Promise<{ pairs: Map<number, Ends>; compared: Set<string> }> {
  const groups = new Map<number, { problem: string; ends: Ends }>();
  const compared = new Set<string>();
  for await (const entry of rows) {
    if ("error" in entry) continue;
    const { row, example } = entry;
    if (example.isComparison) compared.add(problemKey(example));
    if (!isUnlabelled(example)) continue;
    const key = pairingKey(example, row);
    for (const end of Sample.allOf(example, row).map(endOf)) {
      if (!groups.has(key)) groups.set(key, { problem: problemKey(example), ends: [end, end] });
      const { ends } = groups.get(key)!;
      if (compare(end, ends[0]) > 0) ends[0] = end;
      if (compare(end, ends[1]) < 0) ends[1] = end;
    }
  }
  const known = [...groups].filter(([, { problem, ends }]) => !compared.has(problem) && isKnownBetter(ends));
  return { pairs: new Map(known.map(([key, { ends }]) => [key, ends])), compared };
}

function endOf(sample: Sample): End {
  const { row, index, example, attempt, correct, empty, loop, truncated, reward } = sample;
  const fields = example.attempts.length === 1 ? { ...example.fields, ...attempt.fields } : attempt.fields;
  const outcome = example.goldAnswer ? null : (numberNamed(fields, CORRECTNESS_REWARD) ?? reward);
  return { row, attempt: index, correct, empty, isWhole: !empty && !loop && !truncated, reward, outcome };
}

function compare(a: End, b: End): number {
  const [first, second] = [a, b].map(({ correct, empty, isWhole, reward, outcome }) => [
    Number(correct ?? 0.5),
    correct === null ? (outcome ?? NaN) : 0,
    // As the rejected side, a wrong reply teaches more than an empty one.
    Number(correct === false && empty),
    correct ? Number(isWhole) : 0,
    reward ?? NaN,
    Number(isWhole),
  ]);
  return first.map((merit, at) => merit - second[at]).find(Boolean) ?? 0;
}

/** A reward can be earned by a wrong answer, so it decides only where no answer can be graded. */
function isKnownBetter([best, worst]: Ends): boolean {
  if (best.correct)
    return worst.correct === false || (worst.correct === true && best.isWhole && !worst.isWhole);
  return best.correct === null && best.isWhole && (best.outcome ?? NaN) > (worst.outcome ?? NaN);
}
