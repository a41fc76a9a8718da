import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { ImportRequest, ImportResult } from "../types";

export async function importModel(_request: ImportRequest, _job: Job): Promise<ImportResult> {
  throw new RunError("Models cannot be imported yet.");
}
