import type { Job } from "../support/job";
import type { Tokens } from "../support/token-tally";
import type { TrainedPrompt } from "./trained-prompt";

export const DEVICE_CHOICES = ["auto", "cpu", "webgpu", "cuda", "dml"] as const;
export type Device = Exclude<(typeof DEVICE_CHOICES)[number], "auto">;
/** A number picks one GPU of several, from 0, as in "cuda:1". */
export type DeviceChoice = "auto" | Device | `${"auto" | Exclude<Device, "cpu">}:${number}`;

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
  device: Device | "server";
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
  /** Holds the reply to this JSON Schema, on a server that can. The prompt must ask for it too. */
  jsonSchema?: object;
  onText?(piece: string): void;
}

export interface Generation {
  /** Without the prefill or the stop string. Thinking is inline, up to `</think>`. */
  text: string;
  /** The model ended its turn, wrote a stop string, or ran out of tokens. */
  finish: "end" | "stop" | "length";
  /** Where the model tells. */
  tokens?: Tokens;
}

/** A chat model, on this machine or on a server. */
export interface LanguageModel {
  readonly info: ModelInfo & {
    seesImages: boolean;
    /** How much it can read, where it says. */
    contextTokens?: number;
    /** How a judge that was trained in a bundle was asked. */
    trainedPrompt?: TrainedPrompt;
  };
  /** Whether it truly goes on from a prefill; null if there is no telling. One without this method does. */
  continues?(): Promise<boolean | null>;
  generate(request: GenerateRequest, job: Job): Promise<Generation>;
  /** The probability of each option as the reply's next text, summing to 1; null if the model can't tell. */
  choose(prompt: ChatPrompt, options: string[], job: Job): Promise<number[] | null>;
  dispose(): Promise<void>;
}

export const PRECISIONS = ["fp32", "int8", "int4"] as const;
export type Precision = (typeof PRECISIONS)[number];

export const PRM_FAMILIES = [
  "qwen",
  "skywork",
  "trl",
  "math-shepherd",
  "rlhflow",
  "lora-head",
  "reasonflux",
  "dreamprm",
  "qwen-vl",
  "outcome",
] as const;
/** How a PRM wants a solution laid out, and where its scores are read. */
export type PrmFamily = (typeof PRM_FAMILIES)[number];

/** What a checkpoint is imported as: a PRM of some family, or a language model that judges and generates. */
export type Family = PrmFamily | "language";

/** A PRM scores steps; a language model writes. */
export type ModelRole = "prm" | "language";

/** A model in the store, as a list shows it. */
export interface ModelSummary {
  name: string;
  folder: string;
  bytes: number;
  /** Null, like the next two, where it does not apply or the manifest cannot be read. */
  role: ModelRole | null;
  family: string | null;
  precision: string | null;
  /** Made by `misstep train`. */
  trained: boolean;
  /** Why the model cannot be opened. */
  problem?: string;
}

export interface ImportRequest {
  /** A folder, a GGUF file, or a hub id such as "Qwen/Qwen3-0.6B" with an optional "@revision" and ":quantisation". */
  source: string;
  /** The folder to write. Unless given, the model goes into the store. */
  out?: string;
  /** Unless given, the last part of `out` or of `source`. */
  name?: string;
  family?: Family;
  precision?: Precision;
  /** For a LoRA adapter: the folder or hub id of its base, in place of the one that it names. */
  base?: string;
  /** For the TRL family: the text that followed each step in training. */
  separator?: string;
  /** For a PRM that reads a chat: the system text that it was trained under. */
  system?: string;
  /** Replace a model that is already there. */
  replace?: boolean;
  /** For gated hub models. Unless given, HF_TOKEN or the token that the hub's own tools saved. */
  token?: string;
}

export interface FamilyChoice {
  family: Family;
  label: string;
  description: string;
}

/** When the checkpoint does not tell its family, ask the user and import again with the answer. */
export type ImportResult = { model: ModelSummary } | { askFamily: FamilyChoice[] };

/** A published model that "Add Model" offers. */
export interface KnownModel {
  /** The hub id, to pass as `source`. */
  id: string;
  role: ModelRole;
  family: Family;
  description: string;
  /** Approximate, as is the memory needed to run it at the default precision. */
  downloadBytes: number;
  memoryBytes: number;
  licence: string;
  /** The published mean F1 on ProcessBench, from 0 to 100. */
  f1: number | null;
}
