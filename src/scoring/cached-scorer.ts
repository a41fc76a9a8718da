import { mkdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { version as release } from "../../package.json";
import { readResults, RESULT_VERSION } from "../datasets/result-lines";
import { imageContents } from "../solution/images";
import { identityOf } from "../solution/problem";
import { resultsOf } from "../solution/run";
import type { Solution } from "../solution/types";
import { renameWithRetry } from "../support/atomic-file";
import { cachePath } from "../support/cache";
import { Column } from "../support/column";
import { appendFile } from "../support/disk";
import { messageOf } from "../support/errors";
import { asNumberKey, fingerprint } from "../support/hash";
import { type Job, pacer } from "../support/job";
import { NumberIndex } from "../support/number-index";
import type { WritablePath } from "../support/writable-path";
import { rateSolution, withImagePlace } from "./rate";
import { reduceScores } from "./reduce";
import type { Reducer, Scorer } from "./types";

export type StepScores = (number | null)[];

const SAVE_EVERY_MS = 500;
/** A model's cache is held in memory as numbers. Past this size a new file is begun, and the last but one goes. */
const FILE_BYTES = 2 ** 28;

/** Step scores that are cached by model and text, so that a stopped run resumes and a repeat is free. */
export class CachedScorer {
  private readonly slots = new NumberIndex();
  private readonly starts = new Column(Uint32Array);
  private readonly lengths = new Column(Uint32Array);
  private readonly values = new Column(Float64Array);
  private unsaved = "";
  private savedAt = Date.now();

  private constructor(
    private readonly scorer: Scorer,
    private readonly run: string,
    private readonly job: Job,
  ) {}

  /** A `fresh` one asks the model for every score, and caches what it says. */
  static async open(scorer: Scorer, fresh: boolean | undefined, job: Job): Promise<CachedScorer> {
    // The release counts too, because models may read the exact checks.
    const run = fingerprint(scorer.info.revision, release);
    const cached = new CachedScorer(scorer, run, { ...job, onProgress: undefined });
    // A cache that cannot be read is an empty one.
    if (!fresh) await cached.read().catch(() => job.signal?.throwIfAborted());
    return cached;
  }

  /** The steps' scores with the solution's, which is an outcome reward model's own or else made by the reducer. */
  async rate(solution: Solution, reducer: Reducer): Promise<{ steps: StepScores; score: number | null }> {
    const { kind, isOutcome } = this.scorer.info;
    const given = await this.given(solution);
    if (isOutcome) return { steps: solution.steps.map(() => null), score: given[0] ?? null };
    return { steps: given, score: reduceScores(given, reducer, kind) };
  }

  async scores(solution: Solution): Promise<StepScores> {
    return (await this.rate(solution, "min")).steps;
  }

  /** What the model gives: a score for each step, or one in all. */
  private async given(solution: Solution): Promise<StepScores> {
    const { problem, steps, text = "" } = solution;
    const { info } = this.scorer;
    if (steps.length === 0) return [];
    // To a model, even white space matters.
    const key = fingerprint(
      problem,
      fingerprint(
        ...identityOf({ ...solution, problem: "" }),
        ...resultsOf(solution),
        ...(await imageContents(withImagePlace(solution, this.scorer), info)),
        ...(info.isOutcome ? [text] : []),
      ),
      ...steps,
    );
    const length = info.isOutcome ? 1 : steps.length;
    const slot = this.slots.get(asNumberKey(key));
    if (slot !== undefined && this.lengths.get(slot) === length) {
      const start = this.starts.get(slot);
      return Array.from({ length }, (_, at) => this.values.get(start + at)).map((score) =>
        isNaN(score) ? null : score,
      );
    }
    const rating = await rateSolution(this.scorer, solution, this.job);
    const scores = (info.isOutcome ? [rating] : rating.steps).map(({ score }) => score);
    // From a server, a missing score may be a passing fault.
    if (this.scorer.info.device !== "server" || !scores.includes(null))
      this.unsaved += `${JSON.stringify({ version: RESULT_VERSION, key, run: this.run, scores })}\n`;
    if (Date.now() - this.savedAt > SAVE_EVERY_MS) await this.save();
    return scores;
  }

  /** Call at the end, however the run went. */
  async save(): Promise<void> {
    const text = this.unsaved;
    this.unsaved = "";
    if (!text || this.savedAt === Infinity) return;
    this.savedAt = Date.now();
    try {
      await mkdir(dirname(this.path()), { recursive: true });
      // The opening newline ends a line that a killed run left torn.
      await appendFile(this.path(), `\n${text}`);
    } catch (error) {
      this.job.onNotice?.(`Scores are not being cached, so this run cannot resume. ${messageOf(error)}`);
      this.savedAt = Infinity;
    }
  }

  private path(age = ""): WritablePath {
    return cachePath("scores-2", `${this.run}${age}.jsonl`);
  }

  private async read(): Promise<void> {
    const size = (await stat(this.path()).catch(() => undefined))?.size ?? 0;
    if (size > FILE_BYTES) await renameWithRetry(this.path(), this.path(".older"));
    const pace = pacer(this.job);
    for (const path of [this.path(".older"), this.path()]) {
      for await (const [{ key, scores }] of readResults<{ scores: unknown }>(path)) {
        if (!Array.isArray(scores) || !scores.every((score) => score === null || Number.isFinite(score)))
          continue;
        const slot = this.slots.add(asNumberKey(key));
        this.starts.set(slot, this.values.length);
        this.lengths.set(slot, scores.length);
        for (const score of scores) this.values.push(score ?? NaN);
        await pace();
      }
    }
  }
}
