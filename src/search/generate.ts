import pLimit from "p-limit";
import { concurrencyOf } from "../judge/judge";
import type { Generation, GenerateRequest, LanguageModel } from "../models/types";
import { ImagesRefusedError } from "../models/refusals";
import { loadImages, unseenImageNotes, withoutImageData } from "../solution/images";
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
  images: string[],
): GenerateRequest {
  const { temperature, maxTokens, seed } = withDefaults(options);
  const given = conversation ?? [{ role: "user" as const, content: problem }];
  const turns = given.map((turn) => ({ ...turn, content: withoutImageData(turn.content) }));
  const messages = turns.map((turn, at) =>
    at === turns.length - 1
      ? { ...turn, content: `${turn.content}\n\n${INSTRUCTION}`, ...(images.length > 0 && { images }) }
      : turn,
  );
  const prefill = steps.map((step) => step + STEP_BREAK).join("") || undefined;
  // A draw's seed depends on its place alone, so neither resuming nor the order of replies changes it.
  // Rows that differ only in their picture must not share their luck.
  const ownSeed = parseInt(fingerprint(`${seed} ${draw}`, problem, ...steps, ...images).slice(0, 7), 16);
  return { messages, prefill, temperature, maxTokens, seed: ownSeed };
}

/** The runs that have been told of an unseen image, by their listener. Once is enough. */
const told = new WeakSet<object>();

/** Each draw is shown the task's images, unless the generator cannot take them. */
async function drawAll<T>(
  generator: LanguageModel,
  draws: Draws,
  job: Job,
  draw: (request: GenerateRequest) => Promise<T>,
  seesImages = generator.info.seesImages,
): Promise<T[]> {
  const { uses, urls } = await loadImages(draws.task, seesImages);
  const [note] = unseenImageNotes(uses, generator.info.name);
  if (note && job.onNotice && !told.has(job.onNotice)) {
    told.add(job.onNotice);
    job.onNotice(`${note} It goes on from the text alone wherever that happens.`);
  }
  const limit = pLimit(concurrencyOf(generator));
  try {
    return await limit.map(Array.from({ length: draws.count }), (_, at) =>
      draw(requestOf(draws, (draws.drawn ?? 0) + at, urls)),
    );
  } catch (error) {
    if (!(error instanceof ImagesRefusedError) || !seesImages) throw error;
  } finally {
    limit.clearQueue();
  }
  return drawAll(generator, draws, job, draw, false);
}

/** Ways to finish the solution after `steps`. */
export function sampleCompletions(generator: LanguageModel, draws: Draws, job: Job): Promise<Generation[]> {
  return drawAll(generator, draws, job, (request) => generator.generate(request, job));
}

export interface NextSteps {
  /** Distinct steps, each with the number of draws that repeated it. */
  steps: { text: string; duplicates: number }[];
  /** In some draw the generator had nothing to add. */
  mayEnd: boolean;
}

/** Ways to take the one step after `steps`. */
export async function sampleNextSteps(generator: LanguageModel, draws: Draws, job: Job): Promise<NextSteps> {
  const replies = await drawAll(generator, draws, job, async (whole) => {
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
