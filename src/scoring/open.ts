import { isEditorModel, isJudgeRater, withoutRole } from "../models/names";
import { isServerUrl } from "../models/server-url";
import type { ModelRequest } from "../models/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { openBuiltinScorer } from "./builtin/scorer";
import type { Scorer } from "./types";

export async function openScorer(request: ModelRequest, job: Job): Promise<Scorer> {
  if (request.model === "builtin") return openBuiltinScorer();
  if (isJudgeRater(request.model) || isEditorModel(request.model)) {
    throw new InputError(
      `${withoutRole(request.model)} is a judge, and a PRM is needed here. To rate steps with it, name it as judge:${withoutRole(request.model)}.`,
    );
  }
  // Loaded on demand, so that the built-in model's first ratings don't wait for tokenizers and schemas.
  if (!isServerUrl(request.model)) {
    const { folder, manifest } = await (await import("../models/store")).resolveModel(request.model);
    if (manifest.kind === "builtin") return openBuiltinScorer(folder);
  }
  return (await import("./prm/open")).openPrmScorer(request, job);
}
