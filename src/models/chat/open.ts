import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { openLocalLanguageModel } from "../language/open";
import { isEditorModel } from "../names";
import { isServerUrl, parseServer } from "../server";
import type { LanguageModel, ModelRequest } from "../types";
import { openEditorModel } from "./editor-model";
import { openServerModel } from "./server-model";

/** A chat model by its name, its folder, its server's URL or its id in the editor. */
export async function openLanguageModel(request: ModelRequest, job: Job): Promise<LanguageModel> {
  if (request.model === "builtin") {
    throw new InputError(
      "The built-in model rates steps but cannot write. Name a chat model that you have added, or a server's URL.",
    );
  }
  if (!request.model.trim()) throw new InputError("Name the judge, as in judge:http://localhost:8000.");
  if (isEditorModel(request.model)) return openEditorModel(request.model, job);
  return isServerUrl(request.model)
    ? openServerModel(parseServer(request.model, request.apiKey), job)
    : openLocalLanguageModel(request, job);
}
