import type { Job } from "../support/job";

export const DEVICE_CHOICES = ["auto", "cpu", "webgpu", "cuda", "dml"] as const;
export type DeviceChoice = (typeof DEVICE_CHOICES)[number];

/** Which model to open, and where to run it. */
export interface ModelRequest {
  /** "builtin", a model's name or folder, or a server URL with an optional `#model-name`. */
  model: string;
  device?: DeviceChoice;
  /** For a server. */
  apiKey?: string;
}

export interface ModelInfo {
  /** As shown to the user and written beside every score. */
  name: string;
  /** Changes whenever the model's answers could, so that it can key caches and resumed runs. */
  revision: string;
  device: Exclude<DeviceChoice, "auto"> | "server";
  /** Why `auto` did not take the GPU. */
  deviceNote?: string;
}

export interface ChatMessage {
  role: "system" | "user" | "assistant";
  content: string;
  /** As `data:` URLs. */
  images?: string[];
}

export interface ChatPrompt {
  messages: ChatMessage[];
  /** The start of the reply, which the model continues. */
  prefill?: string;
}

export interface GenerateRequest extends ChatPrompt {
  maxTokens: number;
  /** 0, the default, is greedy. */
  temperature?: number;
  topP?: number;
  seed?: number;
  stop?: string[];
  /** Tokens allowed inside `<think>` before the tag is closed for the model. */
  thinkingBudget?: number;
  onText?(piece: string): void;
}

export interface Generation {
  /** Without the prefill or the stop string. Thinking is inline, up to `</think>`. */
  text: string;
  /** The model ended its turn, wrote a stop string, or ran out of tokens. */
  finish: "end" | "stop" | "length";
}

/** A chat model, on this machine or on a server. */
export interface LanguageModel {
  readonly info: ModelInfo & { seesImages: boolean };
  generate(request: GenerateRequest, job: Job): Promise<Generation>;
  /** The probability of each option as the reply's next text, summing to 1; null if the model can't tell. */
  choose(prompt: ChatPrompt, options: string[], job: Job): Promise<number[] | null>;
  dispose(): Promise<void>;
}
