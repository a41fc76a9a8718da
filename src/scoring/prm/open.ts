import type { ModelRequest } from "../../models/types";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { Scorer } from "../types";

export async function openPrmScorer(_request: ModelRequest, _job: Job): Promise<Scorer> {
  throw new RunError("PRMs cannot be opened yet.");
}
