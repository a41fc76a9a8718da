import { withImages, withImagesIfTaken, write } from "../judge/ask";
import { cachedReply, cacheReply, type Reply } from "../judge/cache";
import type { ChatMessage } from "../models/types";
import { unseenImageNotes } from "../solution/images";
import type { Problem } from "../solution/types";
import { UnusableReply } from "../support/errors";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { count, excerpt } from "../support/words";
import { citationsOf } from "./citations";
import type { PartAnswer } from "./combine";
import { messagesFor, type Part, replySchema } from "./prompt";
import { allowedAnswers, answerText } from "./question";
import { readReply } from "./read-reply";
import type { Reader } from "./reader";
import type { Question } from "./types";

/** One request, or its cached reply. A reply without an answer throws, and is not cached. */
export function askPart(
  reader: Reader,
  question: Question,
  problem: Problem,
  part: Part,
  job: Job,
): Promise<PartAnswer> {
  const { model, maxTokens, fresh } = reader;
  return withImagesIfTaken(problem, model, async (images) => {
    const messages = withImages(messagesFor(question, part), images);
    const key = fingerprint("ask", model.info.revision, JSON.stringify([messages, maxTokens]));
    const cached = fresh ? null : await cachedReply(key);
    const reply = cached ?? (await replyTo(messages, reader, question, part, job));
    const answer = answerIn(reply, question, part);
    if (!answer) throw new UnusableReply(whyUnusable(reply, question, part, maxTokens));
    if (!cached) await cacheReply(key, reply, job);
    return { ...answer, notes: unseenImageNotes(images.uses) };
  });
}

async function replyTo(
  messages: ChatMessage[],
  reader: Reader,
  question: Question,
  part: Part,
  job: Job,
): Promise<Reply> {
  const { model, maxTokens } = reader;
  const request = {
    messages,
    maxTokens,
    thinkingBudget: Math.floor(maxTokens * 0.6),
    jsonSchema: replySchema(question),
  };
  const { text, finish } = await write(reader, request, job);
  const cutOff = finish === "length";
  // A server may do better next time. A local model would only write the same again, so it is made to choose.
  if (!text.trim() || (cutOff && model.info.device === "server"))
    return { text, cutOff, probabilities: null };
  const prefill =
    (!cutOff && readReply(text, question, part.blocks)?.lead) || `${text.trimEnd()}\n\n{"answer": "`;
  const options = allowedAnswers(question).map((value) => JSON.stringify(answerText(value)).slice(1));
  return { text, cutOff, probabilities: await model.choose({ messages, prefill }, options, job) };
}

function answerIn(
  { text, cutOff, probabilities }: Reply,
  question: Question,
  { blocks }: Part,
): Omit<PartAnswer, "notes"> | null {
  const allowed = allowedAnswers(question);
  const read = cutOff ? null : readReply(text, question, blocks);
  const likeliest = probabilities && allowed[probabilities.indexOf(Math.max(...probabilities))];
  // A judge that wrote an answer of its own making, such as "unsure", has not chosen one of ours.
  const value = read ? read.value : likeliest;
  if (value === null) return null;
  return {
    value,
    probability: probabilities?.[allowed.indexOf(value)] ?? null,
    reason: read?.reason ?? excerpt(text.replace(/^[^]*<\/think>/, ""), 600),
    citations: citationsOf(read?.quotes ?? [], blocks),
    steered: !read,
  };
}

function whyUnusable(
  { text, cutOff }: Reply,
  question: Question,
  { blocks }: Part,
  maxTokens: number,
): string {
  if (cutOff)
    return `The judge's reply was truncated at ${count(maxTokens, "token")}. --max-tokens allows more.`;
  if (!text.trim()) return "The judge's reply was empty.";
  const read = readReply(text, question, blocks);
  return read
    ? `The judge answered ${excerpt(JSON.stringify(read.written), 80)}, which is not one of the allowed answers.`
    : `The judge's reply has no JSON answer of its own: ${excerpt(text, 160)}`;
}
