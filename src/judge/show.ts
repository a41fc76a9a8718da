import type { ChatMessage } from "../models/types";
import { earlierTurns } from "../solution/problem";
import type { Turn } from "../solution/types";
import type { Judge } from "./judge";
import { defuse } from "./markers";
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

function showQuestion(question: Question): string {
  const chat = chatOf(question);
  return chat.length > 0 ? transcript(chat, "Chatbot") : defuse(question.problem);
}

/** The turns that ask for a verdict on a solution, or on one `step` of it. */
export function solutionMessages(
  subject: ExplainSubject,
  { style, prompts, rubric }: Judge,
  step?: number,
): ChatMessage[] {
  const { showStep, nameOf } = STEP_GRAMMARS[style];
  const shown = step === undefined ? subject.steps : subject.steps.slice(0, step + 1);
  return fillTemplate(prompts.explain, {
    problem: showQuestion(subject),
    steps: shown.map(showStep).join(style === "thinkprm" ? "\n" : "\n\n"),
    scope: step === undefined ? "" : `Judge only ${nameOf(step)}, and take what comes before it as given.`,
    rubric: rubricInstruction(rubric),
  });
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
