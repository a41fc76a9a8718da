import type { ChatMessage } from "../../models/types";
import { messagesOfMove, toolsAsFunctions } from "../../solution/run-as-chat";
import { type AgentRun, type Move, shortened } from "../../solution/run";
import { count } from "../../support/words";
import type { JudgePrompts } from "../judge";
import { defuse } from "../markers";
import type { Part } from "../parts";
import { EXPLAIN_PROMPTS, rubricInstruction } from "../prompts";
import { scopeOf, showQuestion } from "../show";
import { fillTemplate } from "../template";
import type { ExplainSubject } from "../types";
import { RUN_PROMPT, TIPS_RUN_PROMPT } from "./prompts";

const RESULT_CHARACTERS = { least: 500, most: 6000 };
const TOOLS_CHARACTERS = 16_000;
const TAGS = { tool: "result", user: "user_reply", system: "system_message" };

/** A run, cut to what a judge has room for. */
export interface ShownRun {
  /** Each with what came back after it. */
  steps: string[];
  /** What every request takes beside its steps. */
  toolsSize: number;
  notes: string[];
  ask(part: Part, step?: number): { messages: ChatMessage[]; numbers: Map<number, number> };
}

export function showRun(subject: ExplainSubject, run: AgentRun, judge: JudgePrompts, room: number): ShownRun {
  const results = run.moves.flatMap(({ evidence }) => evidence);
  const { least, most } = RESULT_CHARACTERS;
  const longest = Math.floor(Math.max(least, Math.min(most, room / 2 / results.length)));
  const moves = run.moves.map((move): Move => ({
    ...move,
    evidence: move.evidence.map((each) => ({ ...each, text: shortened(each.text, longest) })),
  }));
  const cut = results.filter(({ text }) => text.length > longest).length;
  const fits = JSON.stringify(run.tools ?? []).length <= Math.min(TOOLS_CHARACTERS, room / 4);
  const tools = fits ? run.tools : run.tools?.map(({ name }) => ({ name }));
  const steps = moves.map(({ evidence }, at) =>
    [
      `<step_${at + 1}>\n${defuse(subject.steps[at])}\n</step_${at + 1}>`,
      ...evidence.map(({ source, text }) => `<${TAGS[source]}>\n${defuse(text)}\n</${TAGS[source]}>`),
    ].join("\n"),
  );
  const { style, prompts } = judge;
  const isUsersOwn = JSON.stringify(prompts.explain) !== JSON.stringify(EXPLAIN_PROMPTS[style]);
  const rubric = rubricInstruction(judge.rubric);

  function askInSteps(part: Part, step?: number): ReturnType<ShownRun["ask"]> {
    const offered = tools
      ? `\n\nTools on offer:\n${tools.map((tool) => JSON.stringify(tool)).join("\n")}`
      : "";
    const messages = fillTemplate(isUsersOwn ? prompts.explain : RUN_PROMPT, {
      problem: showQuestion(subject) + defuse(offered),
      steps: steps.slice(part.from, part.end).join("\n\n"),
      scope: scopeOf(part, steps.length, step, (at) => `step ${at + 1}`),
      rubric,
    });
    return { messages, numbers: new Map(stepsOf(part).map((at) => [at + 1, at])) };
  }

  function askInMessages(part: Part): ReturnType<ShownRun["ask"]> {
    const chat: object[] = [...(subject.conversation ?? [{ role: "user", content: subject.problem }])];
    const numbers = new Map<number, number>();
    for (let at = part.from; at < part.end; at++) {
      if (at >= part.start) numbers.set(chat.length, at);
      chat.push(...messagesOfMove(moves[at], at));
    }
    const trajectory = {
      question: subject.problem,
      tools: toolsAsFunctions(tools) ?? null,
      messages: [...chat.entries()],
      assistant_message_indices: [...numbers.keys()],
    };
    const scope = part.from > 0 ? "Some earlier messages are left out." : "";
    return {
      messages: fillTemplate(TIPS_RUN_PROMPT, { steps: defuse(JSON.stringify(trajectory)), scope, rubric }),
      numbers,
    };
  }

  return {
    steps,
    toolsSize: JSON.stringify(tools ?? "").length,
    notes:
      cut > 0 ? [`The judge saw ${count(cut, "result")} shortened to ${count(longest, "character")}.`] : [],
    ask: style === "tips" && !isUsersOwn ? askInMessages : askInSteps,
  };
}

const stepsOf = ({ start, end }: Part): number[] =>
  Array.from({ length: end - start }, (_, at) => start + at);
