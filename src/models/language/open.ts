import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { LanguageModel, ModelRequest } from "../types";

export async function openLocalLanguageModel(_request: ModelRequest, _job: Job): Promise<LanguageModel> {
  throw new RunError("Local language models cannot be opened yet.");
}
