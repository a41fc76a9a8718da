import * as vscode from "vscode";
import { type CallOptions, type EngineClient, EngineCrash } from "../engine/client";
import type { JudgeRequest, ModelMethods, Rater } from "../engine/protocol";
import type { JudgeOptions, RaterRequest } from "../judge/types";
import { isEditorModel, isJudgeRater, JUDGE_PREFIX, withoutRole } from "../models/names";
import type { DeviceChoice, ModelRequest } from "../models/types";
import type { Workload } from "../operations/requests";
import { confirmRequests, isMetered } from "./metered";
import { warn } from "./notify";
import { setting, settingPath } from "./settings";

export const HUB_TOKEN = "hub-token";

/** One key for each server, so that a key is never sent to another. */
export function serverSecret(model: string): string | undefined {
  const url = withoutRole(model.trim()).split(",")[0];
  return /^https?:\/\//i.test(url) && URL.canParse(url) ? `api-key ${new URL(url).origin}` : undefined;
}

/** Turns the settings into requests for models, and runs those requests. */
export class Models {
  /** Why `auto` keeps off the GPU for the rest of this window's life. */
  gpuFailure?: string;

  constructor(
    private readonly engine: EngineClient<ModelMethods>,
    private readonly secrets: vscode.SecretStorage,
    /** Called once, when a model is first free to use CUDA. */
    private onCudaWanted?: () => unknown,
  ) {}

  async request(model: string): Promise<RaterRequest> {
    if (isJudgeRater(model)) {
      const judge = await this.request(withoutRole(model));
      return { ...judge, model: JUDGE_PREFIX + judge.model, judging: judgeOptions() };
    }
    if (isEditorModel(model)) return { model };
    const secret = serverSecret(model);
    if (secret) return { model, apiKey: (await this.secrets.get(secret)) ?? process.env.MISSTEP_API_KEY };
    if (!model || model === "builtin") return { model: "builtin" };
    return { model: /[\\/]/.test(model) ? settingPath(model) : model, device: deviceChoice() };
  }

  async rater(model = setting("model")): Promise<Rater> {
    return {
      model: await this.request(model),
      threshold: setting("thresholds")[model],
      reducer: setting("reducer"),
    };
  }

  /** Whether the model that rates steps is a judge that must first be asked to. */
  get awaitsAsking(): boolean {
    return isJudgeRater(setting("model")) && !setting("judge.rateAutomatically");
  }

  /** Whether an explanation leaves in the cache all that a rating would ask for. */
  get explainsAsItRates(): boolean {
    return setting("model") === JUDGE_PREFIX + setting("judge.model") && setting("judge.votes") === 1;
  }

  async judge(model = setting("judge.model")): Promise<JudgeRequest> {
    return { model: await this.request(model), options: judgeOptions() };
  }

  generator(): Promise<ModelRequest> {
    return this.request(setting("generator") || setting("judge.model"));
  }

  /**
   * Ratings follow key presses and opened files, so a judge gives one only if it `isAsked` for, or the user
   * has turned that on; the built-in model stands in. A run that would spend a quota first says how much.
   */
  async call<Name extends keyof ModelMethods>(
    method: Name,
    params: ModelMethods[Name]["params"],
    options?: CallOptions<ModelMethods[Name]["update"]> & { isAsked?: boolean },
  ): Promise<ModelMethods[Name]["result"]> {
    const models = requestsIn(params).map(({ model }) => model);
    const isUnasked = (method === "rate" || method === "rateLines") && !options?.isAsked;
    if (isUnasked && models.some(isJudgeRater) && !setting("judge.rateAutomatically"))
      return this.run(method, { ...params, ...(await this.rater("builtin")) }, options);
    // The Ask panel shows its own estimate before a run.
    if ("files" in params && method !== "ask" && method !== "summarise" && models.some(isMetered)) {
      const counting = { operation: method, work: params as Workload };
      await confirmRequests(await this.engine.call("countRequests", counting, { signal: options?.signal }));
    }
    return this.run(method, params, options);
  }

  /** A GPU driver that crashes takes the engine with it; under `auto`, the work then starts again on the CPU. */
  private async run<Name extends keyof ModelMethods>(
    method: Name,
    params: ModelMethods[Name]["params"],
    options?: CallOptions<ModelMethods[Name]["update"]>,
  ): Promise<ModelMethods[Name]["result"]> {
    const automatic = requestsIn(params).filter((request) => request.device?.startsWith("auto"));
    if (this.gpuFailure) for (const request of automatic) request.device = "cpu";
    if (requestsIn(params).some(({ device = "" }) => /^(auto|cuda)/.test(device))) {
      this.onCudaWanted?.();
      this.onCudaWanted = undefined;
    }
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
      return this.run(method, params, options);
    }
  }
}

function deviceChoice(): DeviceChoice {
  const [device, gpu] = [setting("device"), setting("gpu")];
  return gpu == null || device === "cpu" || device === "webgpu" ? device : `${device}:${gpu}`;
}

function judgeOptions(): JudgeOptions {
  const rubricFile = setting("judge.rubricFile");
  return {
    style: setting("judge.style"),
    rubricFile: rubricFile ? settingPath(rubricFile) : undefined,
    promptFiles: setting("judge.promptFiles").map(settingPath),
    maxTokens: setting("judge.maxTokens") ?? undefined,
    thinkingBudget: setting("judge.thinkingBudget") ?? undefined,
    votes: setting("judge.votes"),
  };
}

function requestsIn(value: unknown): ModelRequest[] {
  if (typeof value !== "object" || value === null) return [];
  return "model" in value && typeof value.model === "string"
    ? [value as ModelRequest]
    : Object.values(value).flatMap(requestsIn);
}
