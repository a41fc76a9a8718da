import { openDataset } from "../datasets/open";
import { type RunLine, runOverRows } from "../datasets/run";
import type { Example, ReadOptions } from "../datasets/types";
import { imagePlaceOf } from "../judge/subjects";
import type { LanguageModel } from "../models/types";
import { rateSolution, requireStepScores } from "../scoring/rate";
import type { Scorer } from "../scoring/types";
import { problemOf, solutionOf } from "../solution/problem";
import { splitSteps } from "../solution/split";
import type { Problem } from "../solution/types";
import { companionPath } from "../support/companions";
import { InputError, Refusal } from "../support/errors";
import type { Job } from "../support/job";
import { beamSearch, bestEnds, chainTo } from "./beam";
import { sampleCompletions, withDefaults } from "./generate";
import { gradeText } from "./grade";
import { byScore } from "./ranking";
import type { BeamTree, SearchOptions, SearchSummary } from "./types";

export const SEARCH_FILES = { sample: "samples", beam: "beam" } as const;

interface StoredCandidate {
  text: string;
  steps: string[];
  step_scores?: Record<string, (number | null)[]>;
  cut_off?: true;
}

interface Found {
  candidates: StoredCandidate[];
  /** Of the best-ranked candidate; without a PRM, of the first. */
  best_answer: string | null;
  solved: boolean | null;
  tree?: BeamTree;
}

/** A row of a pool file. */
type SearchRecord = Found & Problem & { id: Example["id"]; gold: string | null; generator: string };
export type SearchLine = RunLine<SearchRecord>;

export interface SearchRunOptions extends SearchOptions {
  /** Beside the file unless said; null stores nothing. */
  out?: string | null;
  read?: ReadOptions;
  imageRoot?: string;
  onLine?(line: SearchLine): void;
  /** While a beam search grows, and when it is done. */
  onTree?(row: number, tree: BeamTree): void;
}

const DEFAULT_SAMPLES = 8;

interface Models {
  generator: LanguageModel;
  scorer?: Scorer;
}

/** Solves every problem of a file anew, by sampling or by beam search. */
export async function searchDataset(
  path: string,
  models: Models,
  options: SearchRunOptions,
  job: Job,
): Promise<SearchSummary> {
  const { generator, scorer } = models;
  const { method, samples = DEFAULT_SAMPLES, width, expansions, maxSteps } = options;
  const { out = companionPath(path, SEARCH_FILES[method]) } = options;
  if (method === "beam" && !scorer) throw new InputError("Beam search needs a model that rates steps.");
  if (method === "beam")
    requireStepScores(scorer!, "it cannot guide a beam search. Rank whole solutions with --samples");
  const imagePlace = imagePlaceOf(path, options.imageRoot);
  const rowJob = { ...job, onProgress: undefined };
  const sampling = [method, withDefaults(options)];
  // Samples do not depend on their number, or on the model that ranks them.
  const sameness =
    method === "beam"
      ? {
          identity: JSON.stringify([
            generator.info.revision,
            scorer!.info.revision,
            [...sampling, null, width, expansions, maxSteps],
          ]),
        }
      : {
          identity: JSON.stringify([generator.info.revision, sampling]),
          settings: JSON.stringify([samples, scorer?.info.revision]),
          knows: (line: SearchLine & SearchRecord) =>
            !line.run.includes("-") && line.generator === generator.info.name,
        };

  async function work(
    given: Example,
    row: number,
    _attempt: number,
    earlier?: SearchRecord,
  ): Promise<SearchRecord> {
    const example = { ...given, imagePlace };
    const onUpdate = (tree: BeamTree): void => options.onTree?.(row, tree);
    // The seed varies by row, so that rows which share a problem add samples rather than copies.
    const drawing = { ...options, samples, seed: (options.seed ?? 0) * 2 ** 24 + row };
    const found =
      method === "beam"
        ? foundIn(await beamSearch(generator, scorer!, example, { ...options, onUpdate }, rowJob))
        : await ranked(
            await toppedUp(example, earlier?.candidates ?? [], generator, drawing, rowJob),
            example,
            scorer,
            rowJob,
          );
    const { id, goldAnswer = null } = example;
    return { id, ...problemOf(example), gold: goldAnswer, generator: generator.info.name, ...found };
  }

  const lines = runOverRows(
    {
      dataset: await openDataset(path, { ...options.read, problemsOnly: true }),
      out: out ?? undefined,
      kind: SEARCH_FILES[method],
      ...sameness,
      activity: method === "beam" ? "Searching" : "Sampling",
      work,
    },
    job,
  );
  const summary: SearchSummary = { out, problems: 0, failed: 0, graded: 0, solved: 0 };
  for await (const line of lines) {
    options.onLine?.(line);
    summary.problems++;
    if ("error" in line) summary.failed++;
    else {
      if (line.tree) options.onTree?.(line.row, line.tree);
      summary.graded += Number(line.solved !== null);
      summary.solved += Number(line.solved === true);
    }
  }
  return summary;
}

/** All that was drawn before, and new samples up to the number asked for. */
async function toppedUp(
  task: Example,
  earlier: StoredCandidate[],
  generator: LanguageModel,
  options: SearchOptions & { samples: number },
  job: Job,
): Promise<StoredCandidate[]> {
  const drawn = earlier.length;
  const draws = { task, steps: [], drawn, count: Math.max(0, options.samples - drawn), options };
  const added = (await sampleCompletions(generator, draws, job)).map(({ text, finish }): StoredCandidate => {
    const steps = splitSteps(text).map((step) => step.text);
    return { text, steps, ...(finish === "length" && { cut_off: true }) };
  });
  return [...earlier, ...added];
}

async function ranked(
  samples: StoredCandidate[],
  example: Example,
  scorer: Scorer | undefined,
  job: Job,
): Promise<Found> {
  const candidates: (StoredCandidate & { score: number | null })[] = [];
  for (const sample of samples) {
    // A sample that the model cannot rate is still worth keeping.
    const rating =
      scorer && sample.steps.length > 0
        ? await rateSolution(scorer, solutionOf(example, sample.steps), job, { text: sample.text }).catch(
            unlessRefused,
          )
        : undefined;
    const scores = rating && !rating.outcome && { [rating.model]: rating.steps.map(({ score }) => score) };
    const step_scores = scores ? { ...sample.step_scores, ...scores } : sample.step_scores;
    candidates.push({ ...sample, step_scores, score: rating?.score ?? null });
  }
  const { answer, correct } = gradeText(candidates.toSorted(byScore)[0].text, example);
  return {
    best_answer: answer,
    solved: correct,
    candidates: candidates.map(({ score, ...stored }) => stored),
  };
}

function unlessRefused(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}

function foundIn(tree: BeamTree): Found {
  const candidates = bestEnds(tree.nodes).map((end): StoredCandidate => {
    const chain = chainTo(end, tree.nodes);
    const steps = chain.map(({ text }) => text);
    const step_scores = { [tree.model]: chain.map(({ score }) => score) };
    return {
      text: steps.join("\n\n"),
      steps,
      step_scores,
      ...(end.state !== "finished" && { cut_off: true }),
    };
  });
  return { best_answer: tree.answer, solved: tree.correct, candidates, tree };
}
