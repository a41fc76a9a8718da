import type { Attempt, Example, Row } from "../datasets/types";
import { problemKey } from "../solution/problem";
import { groupKey, sampleOf } from "../groups/sample";

interface End {
  row: number;
  attempt: number;
  /** Compared in order: being right, the reward, and coming to an end. */
  merits: number[];
}

const compare = (a: End, b: End): number =>
  a.merits.map((merit, at) => merit - b.merits[at]).find(Boolean) ?? 0;

/** Rows whose own labels and verdicts make no pairs. */
function isBare({ kind, attempts, finishReason }: Example): boolean {
  const saysMore = ({ labels, softLabels, alternatives, correct }: Attempt): unknown =>
    (labels ?? softLabels)?.some((label) => label !== null) ||
    alternatives ||
    (kind === "pool" && correct !== undefined);
  return kind !== "preference" && finishReason !== "bad_problem" && !attempts.some(saysMore);
}

/**
 * The same rows, with each group of unlabelled samples made into one pair: its best against its worst. A problem
 * on which a person has compared samples is left to their verdicts. It reads the rows twice, rather than hold them.
 */
export function withBestAndWorst(rows: () => AsyncIterable<Row>): () => AsyncIterable<Row> {
  let found: Promise<Map<number, [best: End, worst: End]>> | undefined;
  return async function* () {
    const ends = await (found ??= endsIn(rows()));
    const held = new Map<End, Attempt>();
    for await (const entry of rows()) {
      const pair =
        "example" in entry && isBare(entry.example) && ends.get(groupKey(entry.example, entry.row));
      if (!pair || "error" in entry) yield entry;
      else {
        for (const end of pair) if (end.row === entry.row) held.set(end, entry.example.attempts[end.attempt]);
        if (!pair.every((end) => held.has(end))) continue;
        const attempts = pair.map((end, at): Attempt => ({
          ...held.get(end)!,
          side: at === 0 ? "chosen" : "rejected",
        }));
        for (const end of pair) held.delete(end);
        yield { row: entry.row, example: { ...entry.example, kind: "preference", attempts } };
      }
    }
  };
}

async function endsIn(rows: AsyncIterable<Row>): Promise<Map<number, [End, End]>> {
  const groups = new Map<number, { problem: string; ends: [End, End] }>();
  const compared = new Set<string>();
  for await (const entry of rows) {
    if ("error" in entry) continue;
    const { row, example } = entry;
    if (example.preferenceOrigin) compared.add(problemKey(example));
    for (const attempt of isBare(example) ? example.attempts.keys() : []) {
      const { right, reward, hasLoop, isCutOff } = sampleOf(example, row, attempt);
      const end = {
        row,
        attempt,
        merits: [Number(right ?? NaN), reward ?? NaN, Number(!hasLoop && !isCutOff)],
      };
      const key = groupKey(example, row);
      const { ends } =
        groups.get(key) ?? groups.set(key, { problem: problemKey(example), ends: [end, end] }).get(key)!;
      if (compare(end, ends[0]) > 0) ends[0] = end;
      if (compare(end, ends[1]) < 0) ends[1] = end;
    }
  }
  const pairs = [...groups].filter(([, { problem, ends }]) => !compared.has(problem) && compare(...ends) > 0);
  return new Map(pairs.map(([key, { ends }]) => [key, ends]));
}
