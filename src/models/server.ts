import { z } from "zod";
import { InputError, RunError } from "../support/errors";
import type { Job } from "../support/job";
import { requestJson, type RequestOptions, type Server } from "./http";

export function isServerUrl(model: string): boolean {
  return /^\s*https?:\/\//i.test(model);
}

/** Reads `URL` or `URL#model-name`. The URL may end in `/v1` or in a whole route, as servers print it. */
export function parseServer(text: string, apiKey?: string): Server {
  const [address, ...name] = text.trim().split("#");
  if (!isServerUrl(address) || !URL.canParse(address)) {
    throw new InputError(`"${address}" is not a server URL. Write it like http://localhost:8000.`);
  }
  const url = new URL(address);
  if (url.username || url.password || url.search) {
    throw new InputError(
      `The URL of ${url.host} holds a password or a query. Give the plain URL, and set the API key apart.`,
    );
  }
  const prefix = url.pathname
    .replace(/\/+$/, "")
    .replace(/\/(v1(\/(chat\/)?completions|\/models)?|pooling)$/, "");
  return {
    url: url.origin + prefix,
    model: name.join("#") || undefined,
    apiKey: apiKey?.trim() || undefined,
  };
}

const modelList = z.object({ data: z.array(z.looseObject({ id: z.string() })).nullable() });

/** An entry of `/v1/models`, with whatever else the server tells, such as `owned_by` and `max_model_len`. */
export type ServedModel = { id: string } & Record<string, unknown>;

export async function listServedModels(
  server: Server,
  job: Job,
  options?: RequestOptions,
): Promise<ServedModel[]> {
  const reply = modelList.safeParse(await requestJson(server, "/v1/models", undefined, job, options));
  if (reply.success) return reply.data.data ?? [];
  throw new RunError(`${server.url} is not an OpenAI-compatible server: /v1/models gave no list of models.`);
}

/** The model that the URL names, or else the server's only one. */
export async function servedModel(server: Server, job: Job): Promise<ServedModel> {
  const models = await listServedModels(server, job, { timeoutMs: 15_000, retries: 2 });
  const ids = models.map(({ id }) => id).join(", ");
  if (models.length === 0) throw new RunError(`${server.url} serves no model.`);
  if (server.model === undefined) {
    if (models.length === 1) return models[0];
    throw new InputError(
      `${server.url} serves several models: ${ids}. Name one, as in ${server.url}#${models[0].id}`,
    );
  }
  // Ollama lists "name:latest" for a model that its users call "name".
  const named =
    models.find(({ id }) => id === server.model) ?? models.find(({ id }) => id === `${server.model}:latest`);
  if (named) return named;
  throw new InputError(`${server.url} does not serve "${server.model}". It serves: ${ids}.`);
}
