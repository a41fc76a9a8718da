import * as vscode from "vscode";
import { type CallOptions, type EngineClient, EngineCrash } from "../engine/client";
import type { JudgeRequest, ModelMethods, Rater } from "../engine/protocol";
import type { ModelRequest } from "../models/types";
import { warn } from "./notify";
import { setting, settingPath } from "./settings";

export const HUB_TOKEN = "hub-token";

/** One key for each server, so that a key is never sent to another. */
export function serverSecret(model: string): string | undefined {
  const url = model.trim().split(",")[0];
  return /^https?:\/\//i.test(url) && URL.canParse(url) ? `api-key ${new URL(url).origin}` : undefined;
}

/** Turns the settings into requests for models, and runs those requests. */
export class Models {
  /** Why `auto` keeps off the GPU for the rest of this window's life. */
  gpuFailure?: string;

  constructor(
    private readonly engine: EngineClient<ModelMethods>,
    private readonly secrets: vscode.SecretStorage,
  ) {}

  async request(model: string): Promise<ModelRequest> {
    const secret = serverSecret(model);
    if (secret) return { model, apiKey: (await this.secrets.get(secret)) ?? process.env.MISSTEP_API_KEY };
    if (!model || model === "builtin") return { model: "builtin" };
    return { model: /[\\/]/.test(model) ? settingPath(model) : model, device: setting("device") };
  }

  async rater(model = setting("model")): Promise<Rater> {
    return {
      model: await this.request(model),
      threshold: setting("thresholds")[model],
      reducer: setting("reducer"),
    };
  }

  async judge(model = setting("judge.model")): Promise<JudgeRequest> {
    const rubricFile = setting("judge.rubricFile");
    const options = {
      style: setting("judge.style"),
      rubricFile: rubricFile ? settingPath(rubricFile) : undefined,
      promptFiles: setting("judge.promptFiles").map(settingPath),
      maxTokens: setting("judge.maxTokens") ?? undefined,
      thinkingBudget: setting("judge.thinkingBudget") ?? undefined,
      votes: setting("judge.votes"),
    };
    return { model: await this.request(model), options };
  }

  generator(): Promise<ModelRequest> {
    return this.request(setting("generator") || setting("judge.model"));
  }

  /** A GPU driver that crashes takes the engine with it; under `auto`, the work then starts again on the CPU. */
  async call<Name extends keyof ModelMethods>(
    method: Name,
    params: ModelMethods[Name]["params"],
    options?: CallOptions<ModelMethods[Name]["update"]>,
  ): Promise<ModelMethods[Name]["result"]> {
    const automatic = requestsIn(params).filter((request) => request.device === "auto");
    if (this.gpuFailure) for (const request of automatic) request.device = "cpu";
    const mayUseGpu = automatic.length > 0 && !this.gpuFailure;
    try {
      return await this.engine.call(method, params, options);
    } catch (error) {
      if (!(error instanceof EngineCrash && error.isNativeFault && mayUseGpu)) throw error;
      if (!this.gpuFailure) {
        this.gpuFailure = "The engine crashed while a model was free to use the GPU.";
        warn(`${this.gpuFailure} Misstep now uses the CPU.`, {
          "Try the GPU Again": () => vscode.commands.executeCommand("misstep.restartEngine"),
        });
      }
      return this.call(method, params, options);
    }
  }
}

function requestsIn(value: unknown): ModelRequest[] {
  if (typeof value !== "object" || value === null) return [];
  return "device" in value ? [value as ModelRequest] : Object.values(value).flatMap(requestsIn);
}
