import pLimit from "p-limit";
import { concurrencyOf } from "../judge/judge";
import type { Generation, GenerateRequest, LanguageModel } from "../models/types";
import { normalText } from "../solution/problem";
import type { Problem } from "../solution/types";
import { grouped } from "../support/grouped";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import type { SamplingOptions } from "./types";

export interface Task extends Problem {
  goldAnswer?: string;
}

const INSTRUCTION =
  "Solve this step by step, with a blank line between steps. End with the final answer inside \\boxed{}.";
const STEP_BREAK = "\n\n";
const STEP_TOKENS = 256;

export function withDefaults({
  temperature = 0.8,
  maxTokens = 1024,
  seed = 0,
}: SamplingOptions): Required<SamplingOptions> {
  return { temperature, maxTokens, seed };
}

/** Where to go on from, and how many times. */
export interface Draws {
  task: Task;
  steps: string[];
  count: number;
  /** How many were drawn before, so that more are new ones. */
  drawn?: number;
  options: SamplingOptions;
}

function requestOf(
  { task: { problem, conversation }, steps, options }: Draws,
  draw: number,
): GenerateRequest {
  const { temperature, maxTokens, seed } = withDefaults(options);
  const turns = conversation ?? [{ role: "user", content: problem }];
  const messages = turns.map((turn, at) =>
    at === turns.length - 1 ? { ...turn, content: `${turn.content}\n\n${INSTRUCTION}` } : turn,
  );
  const prefill = steps.map((step) => step + STEP_BREAK).join("") || undefined;
  // A draw's seed depends on its place alone, so neither resuming nor the order of replies changes it.
  const ownSeed = parseInt(fingerprint(`${seed} ${draw}`, problem, ...steps).slice(0, 7), 16);
  return { messages, prefill, temperature, maxTokens, seed: ownSeed };
}

async function drawAll<T>(
  generator: LanguageModel,
  draws: number,
  draw: (at: number) => Promise<T>,
): Promise<T[]> {
  const limit = pLimit(concurrencyOf(generator));
  try {
    return await limit.map(Array.from({ length: draws }), (_, at) => draw(at));
  } finally {
    limit.clearQueue();
  }
}

/** Ways to finish the solution after `steps`. */
export function sampleCompletions(generator: LanguageModel, draws: Draws, job: Job): Promise<Generation[]> {
  return drawAll(generator, draws.count, (draw) =>
    generator.generate(requestOf(draws, (draws.drawn ?? 0) + draw), job),
  );
}

export interface NextSteps {
  /** Distinct steps, each with the number of draws that repeated it. */
  steps: { text: string; duplicates: number }[];
  /** In some draw the generator had nothing to add. */
  mayEnd: boolean;
}

/** Ways to take the one step after `steps`. */
export async function sampleNextSteps(generator: LanguageModel, draws: Draws, job: Job): Promise<NextSteps> {
  const replies = await drawAll(generator, draws.count, async (draw) => {
    const whole = requestOf(draws, draw);
    const request = { ...whole, maxTokens: Math.min(whole.maxTokens, STEP_TOKENS), thinkingBudget: 0 };
    const reply = await generator.generate({ ...request, stop: [STEP_BREAK] }, job);
    // Templates that trim the prefill make the model begin with the break, and so stop at once.
    const { text, finish } =
      reply.finish === "stop" && !afterThinking(reply.text) ? await generator.generate(request, job) : reply;
    return { text: afterThinking(text).split(STEP_BREAK)[0].trim(), finish };
  });
  const alike = grouped(replies.map(({ text }) => text).filter(Boolean), normalText);
  return {
    steps: [...alike.values()].map((texts) => ({ text: texts[0], duplicates: texts.length - 1 })),
    mayEnd: replies.some(({ text, finish }) => !text && finish === "end"),
  };
}

function afterThinking(text: string): string {
  return text.replace(/^[^]*<\/think>|^\s*<think>[^]*/, "").trim();
}
