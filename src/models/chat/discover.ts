import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { listServedModels, parseServer } from "../server";
import { identifyServer, type ServerKind } from "./identify";

export interface FoundServer {
  url: string;
  kind: ServerKind["kind"];
  models: string[];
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
    return { url: server.url, kind, models: models.map(({ id }) => id) };
  } catch (error) {
    if (error instanceof RunError) return null;
    throw error;
  }
}
