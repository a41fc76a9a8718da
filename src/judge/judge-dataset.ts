import { openDataset } from "../datasets/open";
import { type RunLine, runOverRows } from "../datasets/run";
import type { Attempt, Example, ReadOptions } from "../datasets/types";
import { LabelLog } from "../labels/log";
import { rateSolution } from "../scoring/rate";
import type { Rating, Scorer } from "../scoring/types";
import { solutionOf } from "../solution/problem";
import { companionPath } from "../support/companions";
import type { Job } from "../support/job";
import { compare } from "./compare";
import { explain } from "./explain";
import { failureIn } from "./failure";
import { type Judge, judgeRevision, throttled } from "./judge";
import { storeLabels } from "./judge-labels";
import { type JudgeFields, judgeFields } from "./result-line";
import { imagePlaceOf, pairOf, questionOf, sidesOf } from "./subjects";
import { totalTokens } from "./tokens";
import type { JudgeRunSummary } from "./types";

export type JudgeLine = RunLine<{ id: Example["id"] } & JudgeFields>;

export interface JudgeRunOptions {
  /** Beside the file unless said; null stores nothing. */
  out?: string | null;
  read?: ReadOptions;
  /** The folder outside which no image is read; by default the file's own. */
  imageRoot?: string;
  /** Judges only what this model doubts. */
  doubtedBy?: Scorer;
  /** Explains this step of each solution, rather than all. */
  step?: number;
  /** Stores the verdicts on solutions as the judge's labels. */
  label?: boolean;
  /** Requests under way at once; by default as many as the server keeps up with. */
  concurrency?: number;
  onLine?(line: JudgeLine): void;
}

/** Explains every solution of a file and compares every pair. */
export async function judgeDataset(
  given: Judge,
  path: string,
  options: JudgeRunOptions,
  job: Job,
): Promise<JudgeRunSummary> {
  const { out = companionPath(path, "judged"), doubtedBy, step } = options;
  const [model, throttle] = throttled(given.model, options.concurrency);
  const judge = { ...given, model };
  const rowJob: Job = {
    ...throttle.watching(job),
    onProgress: undefined,
    onTokens(model, tokens) {
      summary.tokens = totalTokens([summary.tokens, tokens]);
      job.onTokens?.(model, tokens);
    },
  };
  const place = imagePlaceOf(path, options.imageRoot);

  async function judgeRow(example: Example, attempt: number): Promise<JudgeFields> {
    if (doubtedBy && !(await isDoubted(doubtedBy, example, attempt, rowJob)))
      return { verdict: null, skipped: true };
    if (example.kind === "preference")
      return judgeFields(await compare(judge, pairOf(example, place), rowJob));
    const subject = {
      ...questionOf(example, place),
      ...solutionOf(example, example.attempts[attempt].steps),
    };
    return judgeFields(await explain(judge, subject, rowJob, { step }), subject.run);
  }

  const dataset = await openDataset(path, options.read);
  const log = options.label ? await LabelLog.open(path) : undefined;
  const summary: JudgeRunSummary = {
    out,
    rows: 0,
    skipped: 0,
    failed: 0,
    verdicts: {},
    labels: log && { path: log.path, solutions: 0 },
  };
  const lines = runOverRows<{ id: Example["id"] } & JudgeFields>(
    {
      dataset,
      out: out ?? undefined,
      kind: "judged",
      fresh: judge.fresh,
      identity: JSON.stringify([
        judgeRevision(judge),
        doubtedBy?.info.revision,
        doubtedBy?.info.threshold,
        step,
        place.root,
        false,
      ]),
      activity: "Judging",
      perAttempt: "pools",
      concurrency: throttle,
      failureIn,
      work: async (example, _row, attempt) => ({ id: example.id, ...(await judgeRow(example, attempt)) }),
      async onResult(result, example, row, attempt) {
        if (log && (await storeLabels(log, result, example, row, attempt))) summary.labels!.solutions++;
      },
    },
    job,
  );
  for await (const line of lines) {
    options.onLine?.(line);
    summary.rows++;
    if ("error" in line) {
      summary.failed++;
      summary.firstFailure ??= `Row ${line.row + 1}: ${line.error}`;
    } else if (line.skipped) summary.skipped++;
    else summary.verdicts[line.verdict ?? "none"] = (summary.verdicts[line.verdict ?? "none"] ?? 0) + 1;
  }
  return summary;
}

/** A PRM doubts a solution that it flags or cannot score, and a pair in which it does not prefer the chosen response. */
async function isDoubted(scorer: Scorer, example: Example, attempt: number, job: Job): Promise<boolean> {
  const rate = ({ steps }: Attempt): Promise<Rating> => rateSolution(scorer, solutionOf(example, steps), job);
  const { chosen, rejected } = sidesOf(example);
  if (chosen.length > 0) {
    const [better, worse] = [(await rate(chosen[0])).score, (await rate(rejected[0])).score];
    return better === null || worse === null || better <= worse;
  }
  for (const candidate of example.kind === "preference" ? example.attempts : [example.attempts[attempt]]) {
    const { firstError, score } = await rate(candidate);
    if (firstError !== null || score === null) return true;
  }
  return false;
}
