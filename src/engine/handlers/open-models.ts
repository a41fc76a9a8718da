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

/** Whatever rates steps. A judge that does shares its model with Explain. */
export const scorers = {
  async use<T>(request: RaterRequest, job: Job, work: (scorer: Scorer) => Promise<T>): Promise<T> {
    if (!isJudgeRater(request.model)) return stepModels.use(request, job, work);
    const { judgeScorer } = await import("../../judge/rater");
    const { judging: options = {}, imagePlace, ...model } = request;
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
