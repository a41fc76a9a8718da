import { RunError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { hostedService } from "../hosted";
import { HttpError, type RequestOptions, type Server } from "../http";
import { chosenModel, LISTING, listServedModels, modelNamed, type ServedModel } from "../server";
import type { LanguageModel } from "../types";
import { DialectModel } from "./dialect-model";
import { identifyServer } from "./identify";
import { ollamaDialect } from "./ollama";
import { openAiDialect } from "./openai";

export async function openServerModel(
  given: Server,
  job: Job,
  options: RequestOptions = {},
): Promise<LanguageModel> {
  const { server, models } = await lookAround(given, job);
  const named = server.model === undefined ? undefined : modelNamed(server.model, models);
  const identity = await identifyServer(server, named ?? models.at(0), job);
  // These servers list all that they have. Azure lists models and not deployments, and others leave out aliases.
  const model =
    server.model && identity.kind === "other" ? (named ?? { id: server.model }) : chosenModel(server, models);
  const dialect =
    identity.kind === "Ollama"
      ? await ollamaDialect(server, model, identity.version, job, options)
      : await openAiDialect(server, model, identity.kind, job, options, models.includes(model) ? [] : models);
  const { url, query, parameters } = server;
  const extras = [query, parameters && JSON.stringify(parameters)].filter((extra) => extra !== undefined);
  const revision = fingerprint(url, model.id, dialect.weights, ...extras);
  return new DialectModel(dialect, { name: nameOf(model, server), revision }, url);
}

/** The server's models. One that was named needs no list, which many services do not have or do not give. */
async function lookAround(server: Server, job: Job): Promise<{ server: Server; models: ServedModel[] }> {
  if (server.model && hostedService(server.url)) return { server, models: [] };
  let failure: unknown;
  // A path such as /v2/team may be the whole base, or only lead to a server's own /v1.
  for (const guess of server.base === "" ? [server, { ...server, base: undefined }] : [server]) {
    try {
      return { server: guess, models: await listServedModels(guess, job, LISTING) };
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      // A server that is down, still starting or elsewhere would be taken for one of another kind.
      if (error instanceof HttpError && (error.transient || error.status! < 400)) throw error;
      failure ??= error;
    }
  }
  if (server.model) return { server, models: [] };
  throw new RunError(
    `${(failure as Error).message.replace(/\.?$/, ".")} If it has no list of models, name one, as in ${server.url}${server.query ?? ""}#my-model`,
  );
}

/** With the user's parameters, since a model at two efforts is two judges. */
function nameOf({ id }: ServedModel, { parameters = {} }: Server): string {
  // llama.cpp names a model by its file's whole path.
  const name = /\.gguf$/i.test(id) ? id.split(/[\\/]/).at(-1)! : id;
  const settings = Object.entries(parameters).map(
    ([key, value]) => `${key}=${JSON.stringify(value).replaceAll('"', "")}`,
  );
  return settings.length > 0 ? `${name} (${settings.join(", ")})` : name;
}
