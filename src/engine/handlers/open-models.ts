import type { Judge } from "../../judge/judge";
import type { RaterRequest } from "../../judge/types";
import { isJudgeRater, withoutRole } from "../../models/names";
import type { LanguageModel } from "../../models/types";
import { openScorer } from "../../scoring/open";
import type { Scorer } from "../../scoring/types";
import type { Job } from "../../support/job";
import { ModelPool } from "../model-pool";
import type { JudgeRequest } from "../protocol";

const stepModels = new ModelPool<Scorer>(openScorer);

/** One open model serves the files of many folders. */
function readingFrom(imagePlace: RaterRequest["imagePlace"], scorer: Scorer): Scorer {
  return {
    get info() {
      return scorer.info;
    },
    imagePlace,
    concurrency: scorer.concurrency,
    score: (...given) => scorer.score(...given),
    dispose: () => scorer.dispose(),
  };
}

/** Whatever rates steps. A judge that does shares its model with Explain. */
export const scorers = {
  async use<T>(request: RaterRequest, job: Job, work: (scorer: Scorer) => Promise<T>): Promise<T> {
    const { judging: options = {}, imagePlace, ...model } = request;
    if (!isJudgeRater(request.model))
      return stepModels.use(model, job, (scorer) => work(readingFrom(imagePlace, scorer)));
    const { judgeScorer } = await import("../../judge/rater");
    return withJudge({ model, options }, job, (judge) => work(judgeScorer(judge, imagePlace)));
  },
  dropIdle: () => stepModels.dropIdle(),
};

export const languageModels = new ModelPool<LanguageModel>(async (request, job) =>
  (await import("../../models/chat/open")).openLanguageModel(request, job),
);

export async function withJudge<T>(
  { model, options }: JudgeRequest,
  job: Job,
  work: (judge: Judge) => Promise<T>,
): Promise<T> {
  const { prepareJudge } = await import("../../judge/judge");
  return languageModels.use({ ...model, model: withoutRole(model.model) }, job, async (opened) =>
    work(await prepareJudge(opened, options)),
  );
}

export async function closeIdleModels(): Promise<void> {
  await Promise.all([scorers.dropIdle(), languageModels.dropIdle()]);
}
