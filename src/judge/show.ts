import type { Turn } from "../datasets/types";
import type { ChatMessage } from "../models/types";
import type { Judge } from "./judge";
import { defuse } from "./markers";
import { rubricInstruction } from "./prompts";
import { STEP_GRAMMARS } from "./step-grammars";
import { fillTemplate, type PromptTemplate } from "./template";
import type { ExplainSubject, Pair, Question } from "./types";

const SPEAKERS: Record<Turn["role"], string> = { system: "System", user: "Client", assistant: "Chatbot" };

function transcript(turns: Turn[]): string {
  // A line inside a turn must not look like the start of another.
  const fenced = (text: string): string => defuse(text).replace(/^(?=(?:System|Client|Chatbot):)/gm, "| ");
  return turns.map(({ role, content }) => `${SPEAKERS[role]}: ${fenced(content)}`).join("\n\n");
}

function showQuestion({ problem, conversation = [] }: Question): string {
  return conversation.length > 1 ? transcript(conversation) : defuse(problem);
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
  const { conversation = [] } = pair;
  const block = (name: string, text: string): string =>
    `[The Start of ${name}]\n${text}\n[The End of ${name}]`;
  const blocks = Object.entries({ A: pair.a, B: pair.b }).map(([side, content]) =>
    conversation.length > 1
      ? block(
          `the Conversation between Chatbot ${side} and the Client`,
          transcript([...conversation, { role: "assistant", content }]),
        )
      : block(`Chatbot ${side}'s Response`, defuse(content)),
  );
  return [...(conversation.length > 1 ? [] : [`[Client Question]\n${showQuestion(pair)}`]), ...blocks].join(
    "\n\n",
  );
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
