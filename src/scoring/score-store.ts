import { mkdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { version as release } from "../../package.json";
import { openDataset } from "../datasets/open";
import { readResults, RESULT_VERSION } from "../datasets/result-lines";
import { contentKey, runOf } from "../datasets/run";
import type { ReadOptions, Row } from "../datasets/types";
import { imageContents, imagePaths } from "../solution/images";
import { identityOf, solutionOf } from "../solution/problem";
import { resultsOf } from "../solution/run";
import type { Solution } from "../solution/types";
import { renameWithRetry } from "../support/atomic-file";
import { cachePath } from "../support/cache";
import { Column } from "../support/column";
import { companionsOf } from "../support/companions";
import { appendFile } from "../support/disk";
import { messageOf } from "../support/errors";
import { asNumberKey, fingerprint } from "../support/hash";
import { type Job, pacer } from "../support/job";
import { NumberIndex } from "../support/number-index";
import type { WritablePath } from "../support/writable-path";
import { rateSolution, withImagePlace } from "./rate";
import { reduceScores } from "./reduce";
import type { Reducer, Scorer, ScoreRecord, StepScores } from "./types";

const SAVE_EVERY_MS = 500;
/** A model's cache is held in memory as numbers. Past this size a new file is begun, and the last but one goes. */
const FILE_BYTES = 2 ** 28;

/** What a score file knows a model by. */
export const identityOfModel = ({ info }: Scorer): string => JSON.stringify([info.name, info.revision]);

export interface StoreOptions {
  /** Asks the model for every score, and stores what it says. */
  fresh?: boolean;
  /** The datasets whose score files are looked in. */
  files?: string[];
  read?: ReadOptions & { byFile?: Record<string, ReadOptions> };
}

/**
 * All that one model has scored, by text, so that no command asks it twice. A score is stored once: in the score file
 * beside its dataset where `score` wrote one, and otherwise in the cache.
 */
export class ScoreStore {
  private readonly slots = new NumberIndex();
  private readonly starts = new Column(Uint32Array);
  private readonly lengths = new Column(Uint32Array);
  private readonly values = new Column(Float64Array);
  private readonly run: string;
  private readonly job: Job;
  private unsaved = "";
  private savedAt = Date.now();

  /** It holds nothing yet, and so serves for adding. */
  constructor(
    private readonly scorer: Scorer,
    job: Job,
  ) {
    // The release counts too, because models may read the exact checks.
    this.run = fingerprint(scorer.info.revision, release);
    this.job = { ...job, onProgress: undefined };
  }

  static async open(
    scorer: Scorer,
    { fresh, files = [], read }: StoreOptions,
    job: Job,
  ): Promise<ScoreStore> {
    const store = new ScoreStore(scorer, job);
    if (fresh) return store;
    // A cache that cannot be read is an empty one.
    await store.readCache().catch(() => job.signal?.throwIfAborted());
    for (const file of files)
      for (const path of await companionsOf(file, "scores"))
        await store.readScoreFile(path, file, { ...read, ...read?.byFile?.[file] });
    return store;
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

  /** Puts in the cache what the model said of a solution. */
  async add(
    solution: Solution,
    rating: Pick<ScoreRecord, "score"> & { steps: { score: number | null }[] },
  ): Promise<void> {
    const scores = this.scoresIn(rating);
    if (this.isFinal(scores))
      this.unsaved += `${JSON.stringify({ version: RESULT_VERSION, key: await this.keyOf(solution), run: this.run, scores })}\n`;
    if (Date.now() - this.savedAt > SAVE_EVERY_MS) await this.save();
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

  /** What the model gives: a score for each step, or one in all. */
  private async given(solution: Solution): Promise<StepScores> {
    if (solution.steps.length === 0) return [];
    const length = this.scorer.info.isOutcome ? 1 : solution.steps.length;
    const slot = this.slots.size > 0 ? this.slots.get(asNumberKey(await this.keyOf(solution))) : undefined;
    if (slot !== undefined && this.lengths.get(slot) === length) {
      const start = this.starts.get(slot);
      return Array.from({ length }, (_, at) => this.values.get(start + at)).map((score) =>
        isNaN(score) ? null : score,
      );
    }
    const rating = await rateSolution(this.scorer, solution, this.job);
    await this.add(solution, rating);
    return this.scoresIn(rating);
  }

  private scoresIn(rating: Parameters<ScoreStore["add"]>[1]): StepScores {
    return (this.scorer.info.isOutcome ? [rating] : rating.steps).map(({ score }) => score);
  }

  /** From a server, a missing score may be a passing fault. */
  private isFinal(scores: StepScores): boolean {
    return this.scorer.info.device !== "server" || !scores.includes(null);
  }

  /** To a model, even white space matters. */
  private async keyOf(solution: Solution): Promise<string> {
    const { info } = this.scorer;
    const context = fingerprint(
      ...identityOf({ ...solution, problem: "" }),
      ...resultsOf(solution),
      ...(await imageContents(withImagePlace(solution, this.scorer), info)),
      ...(info.isOutcome ? [solution.text ?? ""] : []),
    );
    return fingerprint(solution.problem, context, ...solution.steps);
  }

  private hold(key: string, scores: StepScores): void {
    const slot = this.slots.add(asNumberKey(key));
    this.starts.set(slot, this.values.length);
    this.lengths.set(slot, scores.length);
    for (const score of scores) this.values.push(score ?? NaN);
  }

  private path(age = ""): WritablePath {
    return cachePath("scores-2", `${this.run}${age}.jsonl`);
  }

  private async readCache(): Promise<void> {
    const size = (await stat(this.path()).catch(() => undefined))?.size ?? 0;
    if (size > FILE_BYTES) await renameWithRetry(this.path(), this.path(".older"));
    const pace = pacer(this.job);
    for (const path of [this.path(".older"), this.path()]) {
      for await (const [{ key, scores }] of readResults<{ scores: unknown }>(path)) {
        if (Array.isArray(scores) && scores.every((score) => score === null || Number.isFinite(score)))
          this.hold(key, scores);
        await pace();
      }
    }
  }

  /** Its lines are in the order of the rows, so the two are read side by side. */
  private async readScoreFile(path: string, source: string, read: ReadOptions): Promise<void> {
    const model = runOf(identityOfModel(this.scorer));
    let rows: AsyncIterator<Row> | undefined;
    let current: (Row & { key?: string }) | undefined;
    try {
      for await (const [line] of readResults<ScoreRecord | { error: string }>(path)) {
        if ("error" in line) continue;
        if (!line.run.startsWith(model)) return;
        if (!rows) {
          const all = (await openDataset(source, read)).allRows({ signal: this.job.signal });
          rows = all[Symbol.asyncIterator]();
        }
        while (!current || current.row < line.row) if (!(current = (await rows.next()).value)) return;
        if ("error" in current || line.key !== (current.key ??= contentKey(current.example))) continue;
        const { steps, text } = current.example.attempts[line.attempt ?? 0];
        const solution = { ...solutionOf(current.example, steps), text };
        // A score file does not notice a picture that has changed under its name.
        if (this.isFinal(this.scoresIn(line)) && imagePaths(solution).length === 0)
          this.hold(await this.keyOf(solution), this.scoresIn(line));
      }
    } finally {
      await rows?.return?.();
    }
  }
}
