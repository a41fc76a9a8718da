import { z } from "zod";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { isOllamaCloudName } from "../hosted";
import { listServedModels, parseServer } from "../server";
import { identifyServer, type ServerKind } from "./identify";
import { probe } from "./wire";

const ollamaTags = z.object({
  models: z.array(z.object({ name: z.string(), remote_host: z.string().optional() })),
});

export interface FoundServer {
  url: string;
  kind: ServerKind["kind"];
  /** Those that run on the server itself. */
  models: string[];
  /** Those whose requests Ollama passes on to its cloud. */
  cloudModels: string[];
}

/** The candidates that serve a model. They are only asked what they are: no text and no API key is sent. */
export async function findLocalServers(urls: string[], job: Job): Promise<FoundServer[]> {
  const found = await Promise.all(urls.map((url) => lookAt(url, job)));
  return found.filter((server) => server !== null);
}

async function lookAt(url: string, job: Job): Promise<FoundServer | null> {
  const server = parseServer(url);
  try {
    const models = await listServedModels(server, job, { timeoutMs: 2000, retries: 0 });
    if (models.length === 0) return null;
    const { kind } = await identifyServer(server, models[0], job);
    const tags = kind === "Ollama" ? await probe(server, "/api/tags", undefined, ollamaTags, job) : null;
    const names = models.map(({ id }) => id);
    const cloudModels = names.filter(
      (id) =>
        isOllamaCloudName(id) || tags?.models.some(({ name, remote_host }) => name === id && remote_host),
    );
    return { url: server.url, kind, models: names.filter((id) => !cloudModels.includes(id)), cloudModels };
  } catch (error) {
    if (error instanceof RunError) return null;
    throw error;
  }
}
