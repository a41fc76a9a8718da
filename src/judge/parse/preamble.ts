import type { Reasoning } from "../types";
import { parseRubric } from "./rubric";
import { plainText, type Sections } from "./sections";
import type { SplitReply } from "./thinking";

type Preamble = Pick<Reasoning, "thinking" | "task" | "rubric" | "justification" | "ownSolution">;

/** All that a judge writes before it evaluates. */
export function readPreamble({ thinking }: SplitReply, sections: Sections): Preamble {
  const task = /^(?:reasoning|chat)$/.exec(plainText(sections.type).toLowerCase());
  return {
    thinking: thinking.text.replace(/<\/?think>/gi, "").trim(),
    task: task && (task[0] as "reasoning" | "chat"),
    rubric: parseRubric(plainText(sections.rubric)),
    justification: plainText(sections.justify),
    ownSolution: plainText(sections.solution),
  };
}
