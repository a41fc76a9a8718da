import { z } from "zod";
import { InputError, RunError } from "../support/errors";
import type { Job } from "../support/job";
import { requestJson, type RequestOptions, type Server } from "./http";
import { apiPath } from "./server-url";

export { isServerUrl, parseServer } from "./server-url";

const entries = z.array(z.looseObject({ id: z.string() }));
const modelList = z.union([
  z.object({ data: entries.nullable() }).transform(({ data }) => data ?? []),
  entries,
]);
const NAMES_SHOWN = 12;

export const LISTING: RequestOptions = { timeoutMs: 15_000, retries: 2 };

/** An entry of `/v1/models`, with whatever else the server tells, such as `owned_by` and `max_model_len`. */
export type ServedModel = { id: string } & Record<string, unknown>;

export async function listServedModels(
  server: Server,
  job: Job,
  options?: RequestOptions,
): Promise<ServedModel[]> {
  const path = apiPath(server, "/models");
  const reply = modelList.safeParse(await requestJson(server, path, undefined, job, options));
  if (reply.success) return reply.data;
  throw new RunError(`${server.url} is not an OpenAI-compatible server: ${path} gave no list of models.`);
}

/** The model that the URL names, or else the server's only one. */
export async function servedModel(server: Server, job: Job): Promise<ServedModel> {
  return chosenModel(server, await listServedModels(server, job, LISTING));
}

/** Ollama lists "name:latest" for a model that its users call "name". */
export function modelNamed(name: string, models: ServedModel[]): ServedModel | undefined {
  return models.find(({ id }) => id === name) ?? models.find(({ id }) => id === `${name}:latest`);
}

export function chosenModel({ url, query = "", model }: Server, models: ServedModel[]): ServedModel {
  if (models.length === 0) throw new RunError(`${url} serves no model.`);
  const chosen = model === undefined ? models.length === 1 && models[0] : modelNamed(model, models);
  if (chosen) return chosen;
  throw new InputError(
    model === undefined
      ? `${url} serves several models: ${namesOf(models)}. Name one, as in ${url}${query}#${models[0].id}`
      : `${url} does not serve "${model}". It serves: ${namesOf(models)}.`,
  );
}

export function namesOf(models: ServedModel[]): string {
  const names = models.slice(0, NAMES_SHOWN).map(({ id }) => id);
  return names.join(", ") + (models.length > names.length ? ` and ${models.length - names.length} more` : "");
}
