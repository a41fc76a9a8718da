import { isServerUrl } from "../../models/server";
import type { ModelRequest } from "../../models/types";
import type { Job } from "../../support/job";
import type { Scorer } from "../types";
import { openLocalScorer } from "./local-scorer";
import { openServerScorer } from "./server-scorer";
import { inWindows } from "./windows";

/** A PRM by its name, its folder, or the URLs of its vLLM servers. */
export async function openPrmScorer(request: ModelRequest, job: Job): Promise<Scorer> {
  return inWindows(await (isServerUrl(request.model) ? openServerScorer : openLocalScorer)(request, job));
}
