import { isServerUrl } from "../../models/server";
import type { ModelRequest } from "../../models/types";
import type { Job } from "../../support/job";
import type { Scorer } from "../types";
import { openLocalScorer } from "./local-scorer";
import { asOneStep } from "./one-step";
import { openServerScorer } from "./server-scorer";
import { inWindows } from "./windows";

/** A PRM or an outcome reward model, by its name, its folder, or the URLs of its vLLM servers. */
export async function openPrmScorer(request: ModelRequest, job: Job): Promise<Scorer> {
  const scorer = await (isServerUrl(request.model) ? openServerScorer : openLocalScorer)(request, job);
  return scorer.info.isOutcome ? asOneStep(scorer) : inWindows(scorer);
}
