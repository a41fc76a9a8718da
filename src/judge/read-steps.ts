import type { Style } from "./judge";
import { CLOSING_QUESTION } from "./parse/answers";
import { readJsonVerdicts } from "./parse/json-verdicts";
import { type MarkedText, slice } from "./parse/marked-text";
import { readStepBlocks, type StepBlocks } from "./parse/step-verdicts";
import type { SplitReply } from "./parse/thinking";

/** What a reply says under each of the first `shown` steps, wherever its family writes that. */
export function readSteps(
  { body, thinking }: SplitReply,
  evaluation: MarkedText,
  style: Style,
  shown: number,
): StepBlocks & { notes: string[] } {
  if (style === "tips") return readTips(body, shown);
  const said = readStepBlocks(evaluation, shown);
  // ThinkPRM gives its verdicts while it thinks. What other models think is a draft.
  const judgesInThinking = style === "thinkprm" || CLOSING_QUESTION.find(body);
  const { blocks } = judgesInThinking && said.blocks.size === 0 ? readStepBlocks(thinking, shown) : said;
  return { blocks, opening: said.opening, notes: [] };
}

/** The verdicts are those of the closing object alone; the prose before it gives the reasons. */
function readTips(body: MarkedText, shown: number): StepBlocks & { notes: string[] } {
  const closing = readJsonVerdicts(body);
  // Its "Step 2" may be the solution's own number or the paragraph's, so only paragraphs head a reason.
  const prose = readStepBlocks(slice(body, 0, closing?.start), shown, "paragraph");
  const isMiscounted = [...(closing?.steps.keys() ?? [])].some((step) => step >= shown);
  const blocks: StepBlocks["blocks"] = new Map();
  for (let step = 0; step < shown; step++) {
    const said = isMiscounted ? undefined : closing?.steps.get(step);
    blocks.set(step, {
      verdict: said?.verdict ?? null,
      reason: said?.reason || (prose.blocks.get(step)?.reason ?? ""),
    });
  }
  const passesAll = [...blocks.values()].every(({ verdict }) => verdict === "correct");
  const notes = [
    isMiscounted && "The judge gave verdicts on steps that are not there, so none can be placed.",
    passesAll && closing?.outcome === "incorrect" && "The judge passes every step, but not the final answer.",
  ];
  return { blocks, opening: prose.opening, notes: notes.filter((note) => note !== false) };
}
