import type { LabelValue } from "../../solution/types";
import type { Verdict } from "../types";
import { type MarkedText, slice } from "./marked-text";

const HEADER =
  /(?:^[ \t#>*"\d.-]{0,8}|(?<=correct\}{1,2}\.? ))(?:(step|paragraph) (\d+)(?:\**[:.)]\**|\*\*|[ \t]+[-–—] |[ \t]*$)|<(step|paragraph)_(\d+)>)/gim;
const VERDICT =
  /(?:(?:The|This) step is:? |Verdict: )?[$*]{0,2}\\boxed\{(?:\\text\{)?((?:in)?correct)\}{1,2}[$*]{0,2}\.?|\bVerdict:?[* ]{1,5}((?:in)?correct)\b[*.]{0,3}/gi;
/** A run's label: boxed, named as one, or set off at the start or the end of the reason. */
const LABEL =
  /[$*]{0,2}\\boxed\{(?:\\text\{)?([+\-−]?1|0|neutral|(?:in)?correct)\}{1,2}[$*]{0,2}\.?|\b(?:Label|Verdict|Rating):[* ]{1,5}([+\-−]?1|0|neutral|(?:in)?correct)(?![.,]?\d|\w)[*.]{0,3}|^[\s*([]{0,4}([+\-−]1|0)[*)\]]{0,3}(?:[:.,](?!\d)| [-–—](?= )|[ \t]*(?=\n|$))|[([]([+\-−]1|0)[)\]]\.?\s*$/gi;

export interface StepBlock {
  verdict: Verdict | null;
  label?: LabelValue;
  reason: string;
}

export interface StepBlocks {
  /** By 0-based step; only the steps that the judge named. */
  blocks: Map<number, StepBlock>;
  /** What comes before the first step. */
  opening: string;
}

/** Reads "Step 2: … \boxed{incorrect}". A verdict belongs to the step that it stands under, never to the next in line. */
export function readStepBlocks(
  evaluation: MarkedText,
  stepCount: number,
  headedBy?: "paragraph" | "step",
  isOfRun = false,
): StepBlocks {
  const headers = [...evaluation.visible.matchAll(HEADER)]
    .filter((match) => !headedBy || match[0].toLowerCase().includes(headedBy))
    .map((match) => {
      const [word, number] = match.slice(1).filter(Boolean);
      // The critic's paragraphs count from 0.
      const step = Number(number) - (word.toLowerCase() === "step" ? 1 : 0);
      return { step, start: match.index, end: match.index + match[0].length };
    });
  const blocks = new Map<number, StepBlock>();
  headers.forEach(({ step, end }, at) => {
    if (step < 0 || step >= stepCount) return;
    const next = headers.at(at + 1);
    const coversOneStep = next ? next.step <= step + 1 : step === stepCount - 1;
    const block = readBlock(slice(evaluation, end, next?.start), coversOneStep, isOfRun);
    // Judges list the steps before they check them, and mention them again after.
    if (isDecided(block) || !isDecided(blocks.get(step))) blocks.set(step, block);
  });
  return { blocks, opening: evaluation.text.slice(0, blocks.size > 0 ? headers[0].start : undefined) };
}

const isDecided = (block?: StepBlock): boolean => (block?.verdict ?? block?.label) != null;

const labelOf = (word: string): LabelValue =>
  /^(?:0|neutral)$/.test(word) ? 0 : /^(?:[-−]|in)/.test(word) ? -1 : 1;

function readBlock({ text, visible }: MarkedText, coversOneStep: boolean, isOfRun: boolean): StepBlock {
  const all = [...visible.matchAll(isOfRun ? LABEL : VERDICT)];
  // A box is the form that was asked for, so beside one a bare number is part of the reason.
  const marks = isOfRun && all.some((mark) => mark[1]) ? all.filter((mark) => mark[1]) : all;
  const labels = marks.map((mark) => labelOf(mark.slice(1).find(Boolean)!.toLowerCase()));
  const last = marks.at(-1);
  // Under one header, differing verdicts are second thoughts, unless they may be about steps without a header.
  const label = coversOneStep || new Set(labels).size === 1 ? labels.at(-1) : undefined;
  const verdict = label ? (label === 1 ? "correct" : "incorrect") : null;
  const reason = last ? text.slice(0, last.index) + text.slice(last.index + last[0].length) : text;
  // ThinkPRM repeats the step before its critique.
  const critique = /^\W{0,4}Critique:\**/im.exec(reason);
  return {
    verdict,
    ...(isOfRun && { label }),
    reason: critique ? reason.slice(critique.index + critique[0].length) : reason,
  };
}
