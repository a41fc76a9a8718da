import { z } from "zod";
import { InputError } from "../support/errors";
import { fingerprint } from "../support/hash";
import { type AnswerValue, COMBINE_RULES, type CombineRule, HIDEABLE, type Question } from "./types";

const MOST_ANSWERS = 101;
const NAME = /^[\p{L}\d_][\p{L}\d_-]{0,59}$/u;
const FILLERS = /^(?:a|an|the|do|does|did|is|are|was|it|its|this|that|of|to|in|model|agent|response)$/;

const words = z.string().trim().min(1);

/** A question's fields, as its file has them. media/question.schema.json is made from this. */
export const QUESTION_FIELDS = z.strictObject({
  question: words.describe(
    "What to ask of each sample. Without choices or a scale, the answer is yes or no.",
  ),
  guidance: z.array(words).optional().describe("What counts and what does not, one point each."),
  choices: z.array(words).min(2).max(MOST_ANSWERS).optional().describe("The answer is one of these."),
  scale: z
    .tuple([z.int(), z.int()])
    .optional()
    .describe("The answer is a whole number from the first to the second."),
  hide: z.array(z.enum(HIDEABLE)).optional().describe("The parts of a sample that the judge does not see."),
  combine: z
    .enum(COMBINE_RULES)
    .optional()
    .describe(
      "How the answers on a long sample's parts become one. By default: any for yes or no, majority for choices, mean for a scale.",
    ),
});

export type AnswerType = "boolean" | "text" | "number";

/** The first of each is the default. */
const RULES: Record<AnswerType, CombineRule[]> = {
  boolean: ["any", "all", "majority", "last"],
  text: ["majority", "last"],
  number: ["mean", "max", "min", "majority", "last"],
};

export const answerTypeOf = ({ choices, scale }: Question): AnswerType =>
  choices ? "text" : scale ? "number" : "boolean";

export const combineRuleOf = (question: Question): CombineRule =>
  question.combine ?? RULES[answerTypeOf(question)][0];

/** Throws unless this is a question that can be asked. `source` starts the message. */
export function checkedQuestion({ name, ...fields }: { name?: string }, source = "The question"): Question {
  const fail = (fault: string): never => {
    throw new InputError(`${source} cannot be used: ${fault}.`);
  };
  const { data, error } = QUESTION_FIELDS.safeParse(fields);
  if (!data)
    return fail(
      error.issues.map(({ path, message }) => [path[0], message].filter(Boolean).join(": ")).join("; "),
    );
  const question = { name: name || nameFor(data.question), ...data };
  const { choices = [], scale } = question;
  if (!NAME.test(question.name))
    fail(
      `its name, "${name}", becomes a column and part of a file's name, so it may hold only letters, digits, _ and -, and at most 60`,
    );
  if (data.choices && scale) fail("it has both choices and a scale");
  if (new Set(choices.map((choice) => choice.toLowerCase())).size < choices.length)
    fail("two of its choices are the same");
  if (scale && !(scale[0] < scale[1] && scale[1] - scale[0] < MOST_ANSWERS))
    fail(`its scale must rise, by at most ${MOST_ANSWERS - 1}, as in 1-5`);
  const rules = RULES[answerTypeOf(question)];
  if (!rules.includes(combineRuleOf(question)))
    fail(`for its kind of answer, combine is one of ${rules.join(", ")}`);
  return question;
}

function nameFor(text: string): string {
  const telling = text
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.filter((word) => !FILLERS.test(word));
  return telling?.slice(0, 5).join("_").slice(0, 60) || `question_${fingerprint(text).slice(0, 6)}`;
}

/** Changes with all that could change an answer. Result files and label logs store it, so the recipe stays. */
export function revisionOf(asked: Question): string {
  const { question, guidance = [], choices, scale, hide = [] } = asked;
  return fingerprint(
    JSON.stringify([question, guidance, choices, scale, hide.toSorted(), combineRuleOf(asked)]),
  );
}

export function allowedAnswers({ choices, scale }: Question): AnswerValue[] {
  if (scale) return Array.from({ length: scale[1] - scale[0] + 1 }, (_, at) => scale[0] + at);
  return choices ?? [true, false];
}

export const answerText = (value: AnswerValue): string =>
  typeof value === "boolean" ? (value ? "yes" : "no") : String(value);
