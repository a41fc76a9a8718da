import { exportExamples } from "../datasets/export/export";
import { openDataset } from "../datasets/open";
import type { ReadOptions, Row } from "../datasets/types";
import { RunError } from "../support/errors";
import type { Job } from "../support/job";
import { excerptOfMath } from "../solution/excerpt";
import { EXCERPT_LENGTH } from "./ranked-pool";
import type { BestOfNReport } from "./types";

export interface WinnerOptions {
  out: string;
  read?: ReadOptions;
  /** Leaves out winners whose answer is known to be wrong. True unless said. */
  onlyCorrect?: boolean;
}

/** Writes each problem's best-scored sample as chat messages, and gives their number. */
export async function exportWinners(
  path: string,
  { ranked }: Pick<BestOfNReport, "ranked">,
  { out, read, onlyCorrect = true }: WinnerOptions,
  job: Job,
): Promise<number> {
  const best = ranked.map(({ candidates }) => candidates[0]);
  const kept = best.filter(({ score, correct }) => score !== null && !(onlyCorrect && correct === false));
  const winners = new Map(kept.map((winner) => [winner.row, winner]));
  const dataset = await openDataset(path, read);

  async function* source(): AsyncIterable<Row> {
    for await (const entry of dataset.allRows(job)) {
      const winner = winners.get(entry.row);
      if (!winner) continue;
      const { text, steps } = ("example" in entry && entry.example.attempts[winner.attempt]) || {
        text: "",
        steps: [],
      };
      if ("error" in entry || excerptOfMath(text, EXCERPT_LENGTH) !== winner.excerpt) {
        throw new RunError(`${path} has changed since it was ranked. Run best-of-N again.`);
      }
      yield { row: entry.row, example: { ...entry.example, attempts: [{ text, steps, side: "chosen" }] } };
    }
  }
  return (await exportExamples(source, { to: "messages", out, inputs: [path] }, job)).files[0].rows;
}
