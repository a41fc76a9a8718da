import type { Token } from "../math/vocabulary";
import { BEFORE_RANGE, JOINS_QUANTITY, OPENS_CALCULATION, OPERATES_ON_NEXT } from "../words/operators";
import { type Run, spoken } from "./runs";

// Where a formula really starts and ends, which is not always where its run of signs and numbers does.

const isInfix = ({ kind, text }: Token): boolean => kind === "operator" && !"|!%°".includes(text);

/** Whether a line that starts with a sign goes on from the chain before, and not from something unwritten. */
export function followsOn({ lead }: Run, trailBefore: string): boolean {
  if (lead.some(({ text }) => text === ")")) return false;
  const hasWords = lead.some(({ kind }) => kind === "word");
  return (
    !hasWords ||
    (trailBefore === "" && lead.length < 16 && /simplif|expand|combin|factor|distribut/.test(spoken(lead)))
  );
}

/** Whether the run's first side starts before the run does. */
export function isPartOfMore(run: Run, clause: string, before: Run | undefined): boolean {
  const [first] = run.tokens;
  const opensRegion = first.region !== 0 && run.lead.at(-1)?.region !== first.region;
  if (isInfix(first) && (first.text !== "-" || (!opensRegion && clause !== ""))) return true;
  // A dash before a space is a bullet.
  if (first.text === "-" && !first.region && run.tokens[1]?.spaced) return true;
  if (run.tokens.length > 1 && OPERATES_ON_NEXT.test(clause.slice(-24))) return true;
  // "14, 400" and "+ . 84" are numbers with a stray space, and "1.000,50" has a decimal comma.
  const gap = before && run.lead.length === 1 ? before.tokens.at(-1)!.text + run.lead[0].text : "";
  const isOneNumber =
    /^\d{1,3},\d{3,}$|^[-+*/]\.\d+$/.test(gap + first.text) || (/\d,$/.test(gap) && !first.spaced);
  if (isOneNumber && !first.region) return true;
  // "pages 10-12" is a range.
  const isDashed = run.tokens[1]?.text === "-" && !run.tokens[1].spaced && !first.region;
  if (isDashed && BEFORE_RANGE.test(clause)) return true;
  const isSameClause = before !== undefined && run.lead.every(({ kind }) => kind === "word");
  if (!isSameClause || opensRegion) return false;
  // "5 + the cost of 3 × 4", and "1 hour 30 minutes + 15 minutes".
  return (
    (clause === "and" && run.tokens[1]?.text === "/") ||
    isInfix(before.tokens.at(-1)!) ||
    (run.lead.length <= 2 && !/^(?:and|or|so|is|then|because|since)\b/.test(clause))
  );
}

/** Whether a run carries on the last side of the one before: a long sum broken over lines, or "2 hours 30 minutes". */
export function goesOn({ tokens, lead }: Run): boolean {
  const [first] = tokens;
  if (lead.every(({ text }) => text === "\n" || text === ";")) {
    return isInfix(first) && (first.text !== "-" || !tokens.some(({ kind }) => kind === "relation"));
  }
  const isCompound = JOINS_QUANTITY.test(spoken(lead.slice(0, 4)));
  return (
    isCompound &&
    (first.kind === "number" || first.text === "frac") &&
    !tokens.some(({ kind }) => kind === "relation")
  );
}

/** Whether the words before a run plainly open a calculation, whatever stands before them. */
export function startsAfresh({ tokens: [first] }: Run, clause: string, before: Run | undefined): boolean {
  const isLeftOpen = before !== undefined && isInfix(before.tokens.at(-1)!);
  return !isInfix(first) && !isLeftOpen && OPENS_CALCULATION.test(clause.slice(-24));
}
