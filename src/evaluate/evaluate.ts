import { ConflictTally } from "../labels/conflicts";
import { countExamples, labelledExamples, type LabelledReadOptions } from "../labels/labelled-examples";
import type { Reducer } from "../scoring/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { sum } from "../support/numbers";
import { inOrder } from "../support/work-through";
import { type Contender, type Examinee, examineeOf } from "./contender";
import { type GoldPreference, type GoldSolution, readGold } from "./gold";
import { LabelTally } from "./label-report";
import { OverlapTally } from "./overlap";
import { readRecorded, type Recorded } from "./recorded";
import { labelsIn } from "./step-calls";
import { PairTally } from "./pair-report";
import { StepTally } from "./step-report";
import type { Evaluation, Reports } from "./types";

export interface EvaluateOptions {
  read?: LabelledReadOptions;
  /** In place of each model's own. */
  threshold?: number;
  /** How a PRM's step scores become a response's, for pairs. */
  reducer?: Reducer;
  seed?: number;
  imageRoot?: string;
  /** Scores again what is cached. */
  fresh?: boolean;
  /** A file of labels that judges gave elsewhere, and the fields by which its lines name their rows. */
  recorded?: string;
  join?: string[];
}

/** Holds one or two models against the step labels and the preferences in some files. */
export async function evaluate(
  paths: string[],
  contenders: Contender[],
  options: EvaluateOptions,
  job: Job,
): Promise<Evaluation> {
  const files = [...new Set(paths)];
  const leftOut: Pick<Evaluation, "unlabelled" | "flagged" | "failures"> = {
    unlabelled: 0,
    flagged: 0,
    failures: [],
  };
  const conflicts = new ConflictTally();
  const { failures } = leftOut;
  const sizes: number[] = [];
  for (const file of job.onProgress ? files : [])
    sizes.push(await countExamples(file, options.read ?? {}, job));
  const examinees: Examinee[] = [];
  for (const contender of contenders)
    examinees.push(await examineeOf(contender, { ...options, files }, failures, job));
  const recorded = options.recorded ? await recordedFor(files[0], options.recorded, options, job) : [];
  const overlap = new OverlapTally(
    contenders.flatMap(({ trainedOn }, at) => (trainedOn ? { name: examinees[at].name, trainedOn } : [])),
  );
  const [all, unseen] = [new Tallies(examinees, recorded), new Tallies(examinees, recorded)];
  const message =
    examinees.length > 0 ? `Asking ${examinees.map(({ name }) => name).join(" and ")}` : "Reading rows";

  /** Gives what adds the answers to their tally, which must take them in the files' order. */
  async function ask(gold: GoldSolution | GoldPreference): Promise<() => void> {
    const into = (add: (tallies: Tallies) => void) => () => {
      add(all);
      if (!overlap.add(gold) && overlap.canMatch) add(unseen);
    };
    const done = sum(sizes.slice(0, files.indexOf(gold.file))) + gold.row;
    job.onProgress?.({ message, done, total: sum(sizes) || null });
    if ("steps" in gold) {
      const calls = await fromEach((examinee) => examinee.solution(gold));
      if (!gold.run && !options.recorded) return into(({ steps }) => steps.add(gold, calls));
      const given = recorded.map((judge) => judge.labelsOf(gold.example) ?? []);
      return into(({ runs }) => runs.add(gold, [...calls.map(labelsIn), ...given]));
    }
    if (examinees.length === 0) return () => undefined;
    const calls = await fromEach((examinee) => examinee.preference(gold));
    return into(({ pairs }) => pairs.add(gold, calls));
  }
  async function fromEach<T>(answer: (examinee: Examinee) => Promise<T>): Promise<T[]> {
    const answers: T[] = [];
    for (const examinee of examinees) answers.push(await answer(examinee));
    return answers;
  }
  try {
    const ahead = sum(examinees.map(({ concurrency }) => concurrency));
    const gold = readGold(files, { ...options, read: { ...options.read, conflicts } }, leftOut, job);
    for await (const add of inOrder(gold, ahead, ask)) add();
  } finally {
    for (const examinee of examinees) await examinee.finish?.();
  }

  if (all.rows === 0) {
    const unread = failures.length > 0 ? ` The first row that could not be read: ${failures[0].error}` : "";
    throw new InputError(
      `There is nothing to evaluate against in ${files.join(", ")}: no step labels and no preferences, a model's aside. Label some steps, or name the field with --labels-key.${unread}`,
    );
  }
  job.onProgress?.({ message: "Working out intervals", done: 0, total: null });
  const { seed = 0 } = options;
  return {
    ...(await all.report(seed, job)),
    trainedOn: overlap.report(files),
    unseen: unseen.rows > 0 && unseen.rows < all.rows ? await unseen.report(seed, job) : null,
    conflicts: conflicts.report(),
    ...leftOut,
  };
}

/** The models' answers on one set of problems. */
class Tallies {
  readonly steps: StepTally;
  readonly pairs: PairTally;
  readonly runs: LabelTally;

  constructor(examinees: Examinee[], recorded: Recorded[]) {
    this.steps = new StepTally(examinees);
    this.pairs = new PairTally(examinees);
    this.runs = new LabelTally([
      ...examinees,
      ...recorded.map(({ name }) => ({ name, kind: "recorded" as const })),
    ]);
  }

  get rows(): number {
    return this.steps.rows + this.pairs.rows + this.runs.rows;
  }

  async report(seed: number, job: Job): Promise<Reports> {
    const { steps, runs, pairs } = this;
    return {
      steps: steps.rows > 0 ? await steps.report(seed, job) : null,
      runs: runs.rows > 0 ? await runs.report(seed, job) : null,
      pairs: pairs.rows > 0 ? await pairs.report(seed, job) : null,
    };
  }
}

async function recordedFor(
  file: string,
  path: string,
  { read = {}, join }: EvaluateOptions,
  job: Job,
): Promise<Recorded[]> {
  for await (const entry of labelledExamples(file, read, { signal: job.signal }))
    if ("example" in entry) return readRecorded(path, entry.example, join);
  return [];
}
