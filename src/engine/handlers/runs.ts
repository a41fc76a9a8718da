import { parseRecord } from "../../datasets/containers/parse-record";
import { detectFormat, readExample } from "../../datasets/formats";
import { openDataset } from "../../datasets/open";
import { RowError } from "../../datasets/row-error";
import type { Example, ReadOptions } from "../../datasets/types";
import { evaluate } from "../../evaluate/evaluate";
import { compare } from "../../judge/compare";
import { explain } from "../../judge/explain";
import type { Judge } from "../../judge/judge";
import { judgeDataset } from "../../judge/judge-dataset";
import { importModel } from "../../models/import/import-model";
import { modelFolder, removeModel } from "../../models/store";
import { rateSolution } from "../../scoring/rate";
import { emptySummary, scoreDataset, scorePathOf, tally } from "../../scoring/score-dataset";
import type { Rating, Scorer } from "../../scoring/types";
import { beamSearch } from "../../search/beam";
import { bestOfN } from "../../search/best-of-n";
import { rolloutDataset } from "../../search/rollout-dataset";
import { searchDataset } from "../../search/search-dataset";
import { suggestSteps } from "../../search/suggest";
import { exportWinners } from "../../search/winners";
import { checkpoint, type Job } from "../../support/job";
import { createBundle } from "../../train/bundle/create";
import { trainModel } from "../../train/train";
import type { JudgeRequest, ModelMethods, Rater } from "../protocol";
import type { Handlers } from "../serve";
import { closeIdleModels, languageModels, scorers, withEach, withJudge } from "./open-models";

type Contender = { scorer: Scorer } | { judge: Judge };

export const runHandlers: Omit<Handlers<ModelMethods>, "rate"> = {
  async rateLines({ model, lines, read, ...options }, call) {
    for (const line of lines) {
      const example = exampleOfLine(line, read);
      if (typeof example === "string") call.update({ line, summary: example });
      if (typeof example !== "object") continue;
      const { problem, goldAnswer, attempts } = example;
      const summary: Rating[] = [];
      for (const { steps } of attempts) {
        await checkpoint(call);
        summary.push(
          await scorers.use(model, call, (scorer) =>
            rateSolution(scorer, { problem, steps }, call, { ...options, goldAnswer }),
          ),
        );
      }
      call.update({ line, summary });
    }
  },

  async scoreDataset({ model, path, read, ...options }, call) {
    const dataset = await openDataset(path, read);
    return scorers.use(model, call, async (scorer) => {
      const summary = { ...emptySummary(), out: scorePathOf(path, scorer.info.name) };
      for await (const line of scoreDataset(dataset, scorer, { ...options, out: summary.out }, call))
        tally(summary, line);
      return summary;
    });
  },

  importModel: (request, call) => closeIdleModels().then(() => importModel(request, call)),
  removeModel: ({ name }) => closeIdleModels().then(() => removeModel(name)),

  explain: ({ judge, subject, step }, call) =>
    withJudge(judge, call, (opened) => explain(opened, subject, call, { step, onUpdate: call.update })),
  compare: ({ judge, pair }, call) =>
    withJudge(judge, call, (opened) => compare(opened, pair, call, { onUpdate: call.update })),

  judgeDataset: ({ judge, path, doubtedBy, ...options }, call) =>
    withJudge(judge, call, (opened) => {
      const run = (scorer?: Scorer): ReturnType<typeof judgeDataset> =>
        judgeDataset(opened, path, { ...options, doubtedBy: scorer }, call);
      return doubtedBy ? scorers.use(doubtedBy, call, run) : run();
    }),

  evaluate: ({ files, contenders, ...options }, call) =>
    withEach(
      contenders,
      (request, work) => withContender(request, call, work),
      (opened: Contender[]) => evaluate(files, opened, options, call),
    ),

  bestOfN: ({ path, scores, ...options }, call) =>
    "recorded" in scores
      ? bestOfN(path, scores, options, call)
      : scorers.use(scores, call, (scorer) => bestOfN(path, { scorer }, options, call)),
  exportWinners: ({ path, report, ...options }, call) => exportWinners(path, report, options, call),

  beamSearch: ({ generator, model, problem, ...options }, call) =>
    languageModels.use(generator, call, (writer) =>
      scorers.use(model, call, (scorer) =>
        beamSearch(writer, scorer, { problem }, { ...options, onUpdate: call.update }, call),
      ),
    ),
  searchDataset: ({ generator, model, path, ...options }, call) =>
    languageModels.use(generator, call, (writer) =>
      scorers.use(model, call, (scorer) =>
        searchDataset(
          path,
          { generator: writer, scorer },
          { ...options, onTree: (_, tree) => call.update(tree) },
          call,
        ),
      ),
    ),
  suggestSteps: ({ generator, model, solution, step }, call) =>
    languageModels.use(generator, call, (writer) =>
      scorers.use(model, call, (scorer) => suggestSteps(writer, scorer, solution, step, {}, call)),
    ),
  rollout: ({ generator, path, ...options }, call) =>
    languageModels.use(generator, call, (writer) => rolloutDataset(path, writer, options, call)),

  async train(options, call) {
    // The trainer opens its base itself, and two copies of a large model may not fit.
    await closeIdleModels();
    return trainModel({ ...options, out: modelFolder(options.name), onCurves: call.update }, call);
  },
  createBundle: ({ files, judges = [], ...options }, call) =>
    withEach(
      judges,
      (request, work) => withJudge(request, call, work),
      ([first, second]: Judge[]) =>
        createBundle(files, { ...options, judges: first && { first, second } }, call),
    ),
};

function withContender<T>(
  request: Rater | JudgeRequest,
  job: Job,
  work: (contender: Contender) => Promise<T>,
): Promise<T> {
  return "options" in request
    ? withJudge(request, job, (judge) => work({ judge }))
    : scorers.use(request.model, job, (scorer) => work({ scorer }));
}

/** The example, what is wrong with the line, or nothing if it is JSON of some other kind. */
function exampleOfLine(line: string, read: ReadOptions): Example | string | undefined {
  try {
    const value = parseRecord({ bytes: Buffer.from(line), offset: 0, line: 1 });
    return detectFormat(value, read) && readExample(value, { zeroLabel: "neutral", ...read });
  } catch (error) {
    if (error instanceof RowError) return error.message;
    throw error;
  }
}
