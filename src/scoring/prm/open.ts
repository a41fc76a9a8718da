import { isServerUrl } from "../../models/server";
import type { ModelRequest } from "../../models/types";
import type { Job } from "../../support/job";
import type { Scorer } from "../types";
import { openLocalScorer } from "./local-scorer";
import { openServerScorer } from "./server-scorer";

/** A PRM by its name, its folder, or the URLs of its vLLM servers. */
export function openPrmScorer(request: ModelRequest, job: Job): Promise<Scorer> {
  return isServerUrl(request.model) ? openServerScorer(request, job) : openLocalScorer(request, job);
}
