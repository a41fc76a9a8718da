import type { Judge } from "../../judge/judge";
import type { LanguageModel } from "../../models/types";
import { openScorer } from "../../scoring/open";
import type { Scorer } from "../../scoring/types";
import type { Job } from "../../support/job";
import { ModelPool } from "../model-pool";
import type { JudgeRequest } from "../protocol";

export const scorers = new ModelPool<Scorer>(openScorer);

export const languageModels = new ModelPool<LanguageModel>(async (request, job) =>
  (await import("../../models/chat/open")).openLanguageModel(request, job),
);

export async function withJudge<T>(
  { model, options }: JudgeRequest,
  job: Job,
  work: (judge: Judge) => Promise<T>,
): Promise<T> {
  const { prepareJudge } = await import("../../judge/judge");
  return languageModels.use(model, job, async (opened) => work(await prepareJudge(opened, options)));
}

export async function closeIdleModels(): Promise<void> {
  await Promise.all([scorers.dropIdle(), languageModels.dropIdle()]);
}
