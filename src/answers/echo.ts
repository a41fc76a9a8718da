import { LRUCache } from "lru-cache";
import { contains, type Expression, isStated, uses } from "../checks/math/expression";
import { type Chain, readTexts } from "../checks/text/chains";
import { canonical, variablesOf } from "./compare/expressions";
import { readAnswer } from "./read/forms";

const VERB = String.raw`comput|calculat|evaluat|simplif|factor|expand|multipl|rationali[sz]|reduc|convert|express|write|work out|what is|what's|how much is|find|determine`;
const FILLER = String.raw`the|this|following|value|exact|of|out|expression|polynomial|fraction|product|sum|denominator|completely|fully|and|simplify`;
/** The words before the formula that a problem is about. */
const ASKS = new RegExp(String.raw`(?:^|\b(?:${VERB})\w*(?: (?:${FILLER}))*)[\s:,]*$`);
const LONGEST_PROBLEM = 2000;

/** The samples of one problem come together, so its formulas are read once. */
const chainsOf = new LRUCache<string, Chain[]>({
  max: 1,
  memoMethod: (question) => readTexts([question], { number: 3, rules: [] })[0].chains,
});

/** Whether an answer that has the right value only hands back what the problem asked to have worked out. */
export function isEcho(answer: string, gold: string, problem: string): boolean {
  const read = readAnswer(answer);
  if (read?.form !== "value" || read.rounded || isStated(read.value) || !problem) return false;
  const wanted = readAnswer(gold);
  if (wanted?.form !== "value") return false;
  const question = problem.slice(-LONGEST_PROBLEM);
  if (hasWrongShape(read.value, wanted.value, question)) return true;
  const holds = (whole: Expression, key: string): boolean =>
    contains(whole, (part) => canonical(part) === key);
  return chainsOf.memo(question).some(({ sides: [asked, other], lead }) => {
    if (!asked || other || !("operands" in asked.expression) || isStated(asked.expression)) return false;
    const key = canonical(asked.expression);
    return (
      ASKS.test(lead.slice(-120)) &&
      holds(read.value, key) &&
      !holds(wanted.value, key) &&
      !isOnlyGiven(lead, question)
    );
  });
}

/** A formula that opens a problem is what it asks for only if no sentence follows. */
const isOnlyGiven = (lead: string, question: string): boolean =>
  !/[a-z]/.test(lead) && (question.match(/(?<!\\)\b[a-z]{3,}/gi)?.length ?? 0) > 3;

const isSum = (part: Expression): boolean =>
  part.kind === "operation" && (part.name === "+" || part.name === "-");

/** A sum where factors were asked for, or a bracket left where an expansion was. */
function hasWrongShape(answer: Expression, gold: Expression, question: string): boolean {
  if (variablesOf(gold).length === 0) return false;
  if (/(?:^|[.:\n] ?|\b(?:completely|fully) )factor(?:i[sz]e)?\b/i.test(question))
    return isSum(answer) && !isSum(gold);
  const hasBracket = (whole: Expression): boolean =>
    contains(
      whole,
      (part) => part.kind === "operation" && "*^".includes(part.name) && part.operands.some(isSum),
    );
  return /\bexpand\b/i.test(question) && hasBracket(answer) && !hasBracket(gold) && !uses(gold, "/");
}
