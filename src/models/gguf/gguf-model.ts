import { setMaxListeners } from "node:events";
import { join } from "node:path";
import type { Job } from "../../support/job";
import { openServerModel } from "../chat/server-model";
import type { StoredModel } from "../store";
import type { ChatPrompt, DeviceChoice, GenerateRequest, Generation, LanguageModel } from "../types";
import { type LlamaServer, startLlamaServer } from "./llama-server";

const IDLE_MS = 5 * 60_000;

type Running = LlamaServer & { client: LanguageModel };

/** A GGUF model on a llama-server of its own, which stops when idle and starts again when it is needed. */
export class GgufModel implements LanguageModel {
  info!: LanguageModel["info"];
  private running?: Promise<Running>;
  private users = 0;
  private idleTimer?: NodeJS.Timeout;

  private constructor(
    private readonly stored: StoredModel<"gguf">,
    private readonly device: DeviceChoice,
    private readonly idleMs: number,
  ) {}

  static async open(
    stored: StoredModel<"gguf">,
    device: DeviceChoice,
    job: Job,
    idleMs = IDLE_MS,
  ): Promise<GgufModel> {
    const model = new GgufModel(stored, device, idleMs);
    const { name, revision, judge_prompt: trainedPrompt } = stored.manifest;
    // The client's own revision holds the port, which changes at each start.
    model.info = await model.use(job, async ({ info }) => ({ ...info, name, revision, trainedPrompt }));
    return model;
  }

  continues(): Promise<boolean | null> {
    return this.use({}, (client) => client.continues!());
  }

  generate(request: GenerateRequest, job: Job): Promise<Generation> {
    // Text that a reader has seen cannot be taken back, so a streamed reply is not begun again.
    return this.use(job, (client, watched) => client.generate(request, watched), !request.onText);
  }

  choose(prompt: ChatPrompt, options: string[], job: Job): Promise<number[] | null> {
    return this.use(job, (client, watched) => client.choose(prompt, options, watched));
  }

  async dispose(): Promise<void> {
    clearTimeout(this.idleTimer);
    const { running } = this;
    this.running = undefined;
    await (await running?.catch(() => undefined))?.stop();
  }

  /** Work that a crash cuts short is tried once more, on a new server. */
  private async use<T>(
    job: Job,
    work: (client: LanguageModel, job: Job) => Promise<T>,
    mayRetry = true,
  ): Promise<T> {
    clearTimeout(this.idleTimer);
    this.users++;
    try {
      const { client, ended } = await this.server(job);
      const cancel = new AbortController();
      const signals = job.signal ? [job.signal, ended] : [ended];
      const abort = (): void => cancel.abort(signals.find(({ aborted }) => aborted)!.reason);
      setMaxListeners(0, ...signals);
      for (const signal of signals) signal.addEventListener("abort", abort);
      try {
        job.signal?.throwIfAborted();
        return await work(client, { ...job, signal: cancel.signal });
      } catch (error) {
        if (!ended.aborted || job.signal?.aborted) throw error;
        if (!mayRetry) throw ended.reason;
        job.onNotice?.(`${(ended.reason as Error).message}. Starting it again.`);
        return await this.use(job, work, false);
      } finally {
        for (const signal of signals) signal.removeEventListener("abort", abort);
      }
    } finally {
      if (--this.users === 0) this.idleTimer = setTimeout(() => void this.dispose(), this.idleMs).unref();
    }
  }

  private server({ onProgress, onNotice }: Job): Promise<Running> {
    if (this.running) return this.running;
    // Other calls may come to wait for this server, so starting it is not cancelled with the first.
    const running = (this.running = this.start({ onProgress, onNotice }));
    const forget = (): void => {
      if (this.running === running) this.running = undefined;
    };
    running.then(({ ended }) => (ended.aborted ? forget() : ended.addEventListener("abort", forget)), forget);
    return running;
  }

  private async start(job: Job): Promise<Running> {
    const { folder, manifest } = this.stored;
    const args = ["--model", join(folder, manifest.weights), ...deviceArguments(this.device)];
    if (manifest.projector) args.push("--mmproj", join(folder, manifest.projector));
    const started = await startLlamaServer(manifest.name, args, job);
    try {
      return { ...started, client: await openServerModel(started.server, job) };
    } catch (error) {
      await started.stop();
      throw error;
    }
  }
}

/** Which kind of GPU it uses was settled when llama.cpp was built. */
function deviceArguments(device: DeviceChoice): string[] {
  if (device === "cpu") return ["--device", "none", "--no-mmproj-offload"];
  const index = device.split(":").at(1);
  return index ? ["--split-mode", "none", "--main-gpu", index] : [];
}
