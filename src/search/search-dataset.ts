import { openDataset } from "../datasets/open";
import { type RunLine, runOverRows } from "../datasets/run";
import type { Example, ReadOptions } from "../datasets/types";
import type { LanguageModel } from "../models/types";
import { rateSolution } from "../scoring/rate";
import type { Scorer } from "../scoring/types";
import { splitSteps } from "../solution/split";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { beamSearch, bestEnds, chainTo } from "./beam";
import { sampleCompletions, withDefaults } from "./generate";
import { gradeText } from "./grade";
import { byScore } from "./ranking";
import type { BeamTree, SearchOptions, SearchSummary } from "./types";

export const SEARCH_ENDINGS = { sample: ".samples.jsonl", beam: ".beam.jsonl" };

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
export type SearchLine = RunLine<
  Found & { id: Example["id"]; problem: string; gold: string | null; generator: string }
>;

export interface SearchRunOptions extends SearchOptions {
  /** Beside the file unless said; null stores nothing. */
  out?: string | null;
  read?: ReadOptions;
  onLine?(line: SearchLine): void;
  /** While a beam search grows, and when it is done. */
  onTree?(row: number, tree: BeamTree): void;
}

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
  const { method, samples, width, expansions, maxSteps, out = path + SEARCH_ENDINGS[method] } = options;
  if (method === "beam" && !scorer) throw new InputError("Beam search needs a model that rates steps.");
  const rowJob = { ...job, onProgress: undefined };
  const settings = [method, withDefaults(options), samples, width, expansions, maxSteps];

  const lines = runOverRows(
    {
      dataset: await openDataset(path, { ...options.read, problemsOnly: true }),
      out: out ?? undefined,
      identity: JSON.stringify([generator.info.revision, scorer?.info.revision, settings]),
      activity: method === "beam" ? "Searching" : "Sampling",
      async work(example, row) {
        const onUpdate = (tree: BeamTree): void => options.onTree?.(row, tree);
        const found =
          method === "beam" && scorer
            ? foundIn(await beamSearch(generator, scorer, example, { ...options, onUpdate }, rowJob))
            : await sample(
                example,
                models,
                { ...options, seed: (options.seed ?? 0) * 2 ** 24 + row },
                rowJob,
              );
        return {
          id: example.id,
          problem: example.problem,
          gold: example.goldAnswer ?? null,
          generator: generator.info.name,
          ...found,
        };
      },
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

/** The caller varies the seed by row, so that rows which share a problem add samples rather than copies. */
async function sample(
  example: Example,
  { generator, scorer }: Models,
  options: SearchOptions,
  job: Job,
): Promise<Found> {
  const ranked: { score: number | null; candidate: StoredCandidate }[] = [];
  const draws = { task: example, steps: [], count: options.samples ?? 8, options };
  for (const { text, finish } of await sampleCompletions(generator, draws, job)) {
    const steps = splitSteps(text).map((step) => step.text);
    const rating =
      scorer && steps.length > 0
        ? await rateSolution(scorer, { problem: example.problem, steps }, job)
        : undefined;
    const step_scores = rating && { [rating.model]: rating.steps.map(({ score }) => score) };
    ranked.push({
      score: rating?.score ?? null,
      candidate: { text, steps, step_scores, ...(finish === "length" && { cut_off: true }) },
    });
  }
  const { answer, correct } = gradeText(ranked.toSorted(byScore)[0].candidate.text, example.goldAnswer);
  return { best_answer: answer, solved: correct, candidates: ranked.map(({ candidate }) => candidate) };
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
