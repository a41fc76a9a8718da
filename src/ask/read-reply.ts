import { isObject } from "../support/is-object";
import type { Quote } from "./citations";
import { lastJsonWith } from "./json-reply";
import { asWritten } from "./prompt";
import { allowedAnswers, answerText } from "./question";
import type { AnswerValue, Block, Question } from "./types";

export interface WrittenAnswer {
  /** Null if it is not among the allowed answers. */
  value: AnswerValue | null;
  /** As the judge put it. */
  written: unknown;
  reason: string;
  quotes: Quote[];
  /** The reply up to the opening quote of the answer, where the allowed answers' probabilities are read. */
  lead: string;
}

/** The judge's closing object. One that stands in the sample as well is the sample's, and not the judge's. */
export function readReply(reply: string, question: Question, shown: Block[]): WrittenAnswer | null {
  const json = lastJsonWith("answer", reply, (object) => shown.some(({ text }) => text.includes(object)));
  if (!json) return null;
  const { answer, reason, evidence } = json.fields;
  const key = [...reply.slice(json.start, json.end).matchAll(/(?<!\\)"answer"\s*:\s*/g)].at(-1)!;
  return {
    value: valueOf(answer, question),
    written: answer,
    reason: saysSomething(reason) ? asWritten(reason) : "",
    quotes: [evidence].flat().flatMap(quoteOf),
    lead: `${reply.slice(0, json.start + key.index + key[0].length)}"`,
  };
}

/** A small model copies the dots of the example. */
const saysSomething = (text: unknown): text is string => typeof text === "string" && /[^\s.…]/.test(text);

function valueOf(answer: unknown, question: Question): AnswerValue | null {
  if (!["string", "number", "boolean"].includes(typeof answer)) return null;
  const text = answerText(answer as AnswerValue)
    .trim()
    .toLowerCase();
  const { scale } = question;
  if (scale) return text && Number(text) >= scale[0] && Number(text) <= scale[1] ? Number(text) : null;
  const named = (wanted: string): AnswerValue | undefined =>
    allowedAnswers(question).find((value) =>
      [answerText(value), String(value)].some((name) => name.toLowerCase() === wanted),
    );
  return named(text) ?? named(text.replace(/\.$/, "")) ?? null;
}

function quoteOf(item: unknown): Quote[] {
  const { step, quote } = (isObject(item) ? item : { quote: item }) as Record<string, unknown>;
  return saysSomething(quote) ? [{ step: Number(step) - 1, text: asWritten(quote.trim()) }] : [];
}
