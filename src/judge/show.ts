import type { ChatMessage } from "../models/types";
import { earlierTurns } from "../solution/problem";
import type { Turn } from "../solution/types";
import type { JudgePrompts } from "./judge";
import { defuse } from "./markers";
import type { Part } from "./parts";
import { rubricInstruction } from "./prompts";
import { STEP_GRAMMARS } from "./step-grammars";
import { fillTemplate, type PromptTemplate } from "./template";
import type { ExplainSubject, Pair, Question } from "./types";

/** As in RM-R1's training data: "User:" and the chatbot's name, with one newline between turns. */
function transcript(turns: Turn[], chatbot: string): string {
  const speakers = { system: "System", user: "User", assistant: chatbot };
  // A line inside a turn must not look like the start of another.
  const fenced = (text: string): string =>
    defuse(text).replace(/(?<=\n)(?=(?:System|User|Chatbot(?: [AB])?):)/g, "| ");
  return turns.map(({ role, content }) => `${speakers[role]}: ${fenced(content)}`).join("\n");
}

/** Every turn in its place; none where the problem is all that was said. */
function chatOf(question: Question): Turn[] {
  const { problem, conversation = [] } = question;
  const earlier = earlierTurns(question);
  const asked = conversation.findLastIndex(({ role }) => role === "user");
  const place = asked < 0 ? earlier.length : asked;
  return earlier.length > 0 ? earlier.toSpliced(place, 0, { role: "user", content: problem }) : [];
}

export function showQuestion(question: Question): string {
  const chat = chatOf(question);
  return chat.length > 0 ? transcript(chat, "Chatbot") : defuse(question.problem);
}

/** The turns that ask for a verdict on a solution, on one `step` of it, or on a `part`. Steps keep their numbers. */
export function solutionMessages(
  subject: ExplainSubject,
  { style, prompts, rubric }: JudgePrompts,
  step?: number,
  part: Part = {
    from: 0,
    start: step ?? 0,
    end: step === undefined ? subject.steps.length : step + 1,
  },
): ChatMessage[] {
  const { showStep, nameOf } = STEP_GRAMMARS[style];
  const shown = subject.steps.slice(part.from, part.end).map((text, at) => showStep(text, part.from + at));
  return fillTemplate(prompts.explain, {
    problem: showQuestion(subject),
    steps: shown.join(style === "thinkprm" ? "\n" : "\n\n"),
    scope: scopeOf(part, subject.steps.length, step, nameOf),
    rubric: rubricInstruction(rubric),
  });
}

/** What to tell a judge that is asked about less than the whole. */
export function scopeOf(
  { from, start, end }: Part,
  length: number,
  step: number | undefined,
  nameOf: (step: number) => string,
): string {
  const asked = end - start > 1 ? `${nameOf(start)} to ${nameOf(end - 1)}` : nameOf(start);
  const scope = [
    (step !== undefined || start > 0) && `Judge only ${asked}, and take what comes before it as given.`,
    from > 0 &&
      "The start of the solution is left out, so do not fault a step for using what it may have shown.",
    step === undefined &&
      end < length &&
      "The solution goes on after this, so do not fault it for being unfinished.",
  ];
  return scope.filter(Boolean).join(" ");
}

function showResponses(pair: Pair): string {
  const chat = chatOf(pair);
  const block = (name: string, text: string): string =>
    `[The Start of ${name}]\n${text}\n[The End of ${name}]`;
  const blocks = Object.entries({ A: pair.a, B: pair.b }).map(([side, content]) =>
    chat.length > 0
      ? block(
          `the Conversation between Chatbot ${side} and the Client`,
          transcript([...chat, { role: "assistant", content }], `Chatbot ${side}`),
        )
      : block(`Chatbot ${side}'s Response`, defuse(content)),
  );
  return [...(chat.length > 0 ? [] : [`[Client Question]\n${showQuestion(pair)}`]), ...blocks].join("\n\n");
}

/** The turns that ask for a verdict on a pair, in its present order. */
export function pairMessages(pair: Pair, template: PromptTemplate, rubric = ""): ChatMessage[] {
  return fillTemplate(template, {
    problem: showQuestion(pair),
    responses: showResponses(pair),
    response_a: defuse(pair.a),
    response_b: defuse(pair.b),
    rubric: rubricInstruction(rubric),
  });
}

export const withSidesSwapped = (pair: Pair): Pair => ({ ...pair, a: pair.b, b: pair.a });
