import { z } from "zod";
import type { Job } from "../../support/job";
import { hostedService } from "../hosted";
import type { Server } from "../http";
import type { ServedModel } from "../server";
import { probe } from "./wire";

export type ServerKind = { kind: "vLLM" | "llama.cpp" | "other" } | { kind: "Ollama"; version: string };

export async function identifyServer(
  server: Server,
  model: ServedModel | undefined,
  job: Job,
): Promise<ServerKind> {
  if (!model || hostedService(server.url)) return { kind: "other" };
  if (model.owned_by === "llamacpp") return { kind: "llama.cpp" };
  // Ray Serve passes chat requests on to vLLM, and lists every model under this owner.
  const isRayServe =
    model.owned_by === "organization-owner" && ("metadata" in model || "rayllm_metadata" in model);
  if (model.owned_by === "vllm" || isRayServe) return { kind: "vLLM" };
  const ollama = await probe(server, "/api/version", undefined, z.object({ version: z.string() }), job);
  return ollama ? { kind: "Ollama", version: ollama.version } : { kind: "other" };
}
