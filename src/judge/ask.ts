import { ImagesRefusedError } from "../models/refusals";
import type { ChatMessage, GenerateRequest, Generation, LanguageModel } from "../models/types";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { cachedReply, cacheReply, type Reply } from "./cache";
import { type LoadedImages, loadImages, withoutImageData } from "../solution/images";
import type { Judge } from "./judge";
import type { AnswerFormat } from "./parse/answers";
import { totalTokens } from "./tokens";
import type { ImageUse, Question } from "./types";
import { splitReply } from "./verdict";

export interface Asking {
  messages: ChatMessage[];
  /** The start of the reply. It is left out for a model that cannot go on from it. */
  opening?: string;
  question: Question;
  format: AnswerFormat;
  /** The answers that the verdict may be. */
  labels: string[];
  /** Whether a reply holds a verdict. One that does not is never cached, so that it can be asked for again. */
  isUsable(reply: Reply): boolean;
  /** Set to draw a sample, rather than the likeliest reply. */
  sample?: number;
  /** Gets all the text so far. */
  onText?(text: string): void;
}

export interface Heard extends Reply {
  cached: boolean;
  images: ImageUse[];
}

const SAMPLING_TEMPERATURE = 0.7;
const UPDATE_EVERY_MS = 100;

/** Gets one reply from the judge or its cache, with the probabilities of the allowed verdicts. */
export function ask(judge: Judge, asking: Asking, job: Job): Promise<Heard> {
  return withImagesIfTaken(asking.question, judge.model, (images) => askWith(images, judge, asking, job));
}

/** Makes a request with the problem's images, and again without them if the server turns out to take none. */
export async function withImagesIfTaken<T>(
  question: Question,
  model: LanguageModel,
  request: (images: LoadedImages) => Promise<T>,
): Promise<T> {
  try {
    return await request(await loadImages(question, model.info.seesImages));
  } catch (error) {
    if (!(error instanceof ImagesRefusedError)) throw error;
    return request(await loadImages(question, false));
  }
}

async function askWith(images: LoadedImages, judge: Judge, asking: Asking, job: Job): Promise<Heard> {
  const { model, maxTokens, thinkingBudget, steer } = judge;
  const { format, labels, sample } = asking;
  const messages = withImages(asking.messages, images);
  const sampling =
    sample === undefined ? {} : { temperature: SAMPLING_TEMPERATURE, seed: judge.seed + sample };
  const opening = asking.opening && (await continues(model)) ? { prefill: asking.opening } : {};
  const request = { messages, maxTokens, thinkingBudget, ...sampling, ...opening };
  // The request holds all of the problem but the images that the model did not get.
  const unseen = images.uses.filter(({ seen }) => !seen).map(({ path }) => path);
  const key = fingerprint(
    model.info.revision,
    JSON.stringify([request, steer, format.opener, labels]),
    ...unseen,
  );
  const cached = judge.fresh ? null : await cachedReply(key);
  if (cached && asking.isUsable(cached)) return { ...cached, cached: true, images: images.uses };

  const { text, finish, tokens } = await write(judge, request, job, asking.onText);
  const cutOff = finish === "length";
  const options = labels.map((label) => label + format.closer);
  const prefill = upToVerdict(text, cutOff, format, judge) + format.opener;
  const canSteer = steer && options.length > 0 && text.trim();
  const probabilities = canSteer ? await model.choose({ messages, prefill }, options, job) : null;
  const reply = { text, cutOff, probabilities };
  if (asking.isUsable(reply)) await cacheReply(key, reply, job);
  return { ...reply, tokens, cached: false, images: images.uses };
}

/** The models that have spent a whole reply on thinking which cannot be cut short. */
const longThinkers = new WeakSet<LanguageModel>();

/** The whole reply, with its opening. Unless the user has set a limit, a hosted model that thinks its tokens away gets more. */
export async function write(
  judge: Pick<Judge, "model" | "spareTokens">,
  request: GenerateRequest,
  job: Job,
  show?: Asking["onText"],
): Promise<Generation> {
  const { model, spareTokens } = judge;
  const opening = request.prefill ?? "";
  const spare = longThinkers.has(model) ? spareTokens : 0;
  const onText = show && throttled(opening, show);
  const { text, finish, tokens } = await model.generate(
    { ...request, maxTokens: request.maxTokens + spare, onText },
    job,
  );
  const hasThought = !text.trim() || text.includes("<think>") || (tokens?.output ?? 0) > text.length;
  if (finish !== "length" || !hasThought || spare === spareTokens || (await continues(model)))
    return { text: opening + text, finish, tokens };
  longThinkers.add(model);
  const again = await write(judge, request, job, show);
  return { ...again, tokens: totalTokens([tokens, again.tokens]) };
}

const continues = async (model: LanguageModel): Promise<boolean> =>
  !model.continues || (await model.continues()) === true;

export function withImages(given: ChatMessage[], { uses, urls }: LoadedImages): ChatMessage[] {
  const messages = given.map((turn) => ({ ...turn, content: withoutImageData(turn.content) }));
  const last = messages[messages.length - 1];
  const hint = uses.some((use) => !use.seen)
    ? "\n\nThe task comes with an image that you cannot see. Say so where it matters."
    : "";
  return [
    ...messages.slice(0, -1),
    { ...last, content: last.content + hint, ...(urls.length > 0 && { images: urls }) },
  ];
}

/** The reply up to where its verdict stands, or should stand. */
function upToVerdict(text: string, cutOff: boolean, format: AnswerFormat, { style }: Judge): string {
  const { body, stillThinking } = splitReply({ text, cutOff, probabilities: null }, style);
  const written = cutOff ? null : format.find(body);
  return written ? text.slice(0, written.start) : `${text.trimEnd()}${stillThinking ? "\n</think>" : ""}\n\n`;
}

function throttled(opening: string, onText: (text: string) => void): (piece: string) => void {
  let text = opening;
  let lastTold = -Infinity;
  return (piece) => {
    text += piece;
    if (performance.now() - lastTold < UPDATE_EVERY_MS) return;
    lastTold = performance.now();
    onText(text);
  };
}
