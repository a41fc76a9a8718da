import type { Finding, StepCheck } from "../checks/types";
import { musesAloud } from "../checks/words/musing";

/** The writer takes something back. */
const RETRACTS =
  /\b(?:wait|oops|actually|mistake|error|wrong|incorrect|not (?:right|correct)|mis(?:calculated|wrote|read)|typo|correct(?:ion|ed|ing)|re-?(?:check|calculat|comput|do)\w*|should (?:be|have been)|I meant?|no,)|不对|错了|等等|更正|falsch|erreur|ошиб/i;
const OWNS_UP =
  /\b(?:wait,? no|(?:that|this)(?:['’]s| is| was) (?:wrong|incorrect|not (?:right|correct))|(?:I|we) made (?:a|an) (?:\w+ )?(?:mistake|error))\b|不对|错了/i;
const SELF_CORRECTS =
  /\b(?:wait|oops|actually|my mistake|I made|mis(?:calculated|wrote)|I meant)\b|不对|错了|等等/i;
/** So soon after a slip, the right value alone shows which slip is meant. */
const NEAR_STEPS = 4;
/** Beyond this many findings a text is wrong throughout, and looking for each one's mend would take its square. */
const MOST_FINDINGS = 200;

/** The same checks, with `corrected_at` on every finding: the step in which the writer mends that slip, or null. */
export function withMends(steps: string[], checks: StepCheck[]): StepCheck[] {
  let plain: string[] | undefined;
  let seen = 0;
  const withMend = (finding: Finding, step: number): Finding => ({
    ...finding,
    corrected_at:
      seen++ < MOST_FINDINGS && !finding.kind.includes("tool")
        ? mendOf(finding, step, steps, (plain ??= steps.map(plainly)), checks)
        : null,
  });
  return checks.map((whole, step) => {
    if (whole.findings.length === 0 && !whole.retracted) return whole;
    const { retracted = [], ...check } = whole;
    // What the writer rejects may have been a trial. It was a slip if they own up, and give the right value.
    const mended = retracted
      .filter(({ kind, fix }) => kind === "arithmetic" && fix)
      .map((finding) => withMend(finding, step))
      .filter(
        ({ corrected_at: mend }) =>
          mend != null && SELF_CORRECTS.test(steps.slice(step, mend + 1).join("\n")),
      );
    return { ...check, findings: [...check.findings.map((finding) => withMend(finding, step)), ...mended] };
  });
}

/** One spelling for a sum, however it was typeset. */
function plainly(text: string): string {
  return text
    .replace(/\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}/g, "$1/$2")
    .replace(/\\times|\\cdot|[×·]|(?<=\d )x(?= \d)|\btimes\b/g, "*")
    .replace(/\\div|÷/g, "/")
    .replace(/−/g, "-")
    .replace(/\b(?:is|equals|should be|gives)(?: (?:actually|really|indeed))?\b/g, "=")
    .replace(/\\(?:left|right|boxed|[,;!()[\]])|(?<=\d),(?=\d{3}\b)|[${}]/g, "")
    .replace(/\s*([-+*/=^()])\s*/g, "$1");
}

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
const standing = (text: string): string => String.raw`(?<![\d.])${escaped(text)}(?!\d|\.\d)`;

function mendOf(
  { span, fix }: Finding,
  slipped: number,
  steps: string[],
  plain: string[],
  checks: StepCheck[],
): number | null {
  const claim = steps[slipped].slice(span.start, span.end);
  const rest = steps[slipped].slice(span.end);
  const textAt = (step: number): string => (step === slipped ? rest : steps[step]);
  const plainAt = (step: number): string => (step === slipped ? plainly(rest) : plain[step]);
  const numbers = plainly(claim).match(/\d+(?:\.\d+)?/g) ?? [];

  if (!fix) {
    // With no right value to look for, the writer must own up at once, and speak of the same numbers.
    const speaksOfIt = (step: number): boolean =>
      numbers.some((number) => new RegExp(standing(number)).test(plainAt(step)));
    return (
      [slipped, slipped + 1].find(
        (step) => step < steps.length && OWNS_UP.test(textAt(step)) && speaksOfIt(step),
      ) ?? null
    );
  }
  const right = plainly(fix.text).trim();
  const wrong = new RegExp(standing(plainly(steps[slipped].slice(fix.span.start, fix.span.end)).trim()));
  const sum = plainly(steps[slipped].slice(span.start, Math.max(span.start, fix.span.start)))
    .replace(/[=≈\s]+$/, "")
    .split("=")
    .at(-1)!
    .trim();
  const redone = sum && new RegExp(`${standing(sum)}(?:=[^=\\n]{1,60}){0,4}?=${standing(right)}(?![-+*/^])`);
  const hasRight = new RegExp(standing(right));
  let hasRetracted = false;
  for (let step = slipped; step < steps.length; step++) {
    const retracts = RETRACTS.test(textAt(step));
    hasRetracted ||= retracts;
    const isNear = step - slipped <= NEAR_STEPS;
    if (!hasRight.test(plainAt(step)) || (step > slipped && checks[step].findings.length > 0)) continue;
    // Working the same sum rightly mends nothing if the wrong value is then carried on with.
    const isDropped = (): boolean =>
      hasRetracted || !plain.slice(step + 1).some((later) => wrong.test(later));
    if (redone && redone.test(plainAt(step)) && isDropped()) return step;
    const isTelling = right.replace(/\D/g, "").length > 1;
    if (
      retracts &&
      wrong.test(plainAt(step)) &&
      (isNear || isTelling) &&
      /\b(?:not|instead of|rather than)\b|不是/.test(textAt(step))
    )
      return step;
    if (
      isNear &&
      hasRetracted &&
      (isTelling || OWNS_UP.test(textAt(step))) &&
      new RegExp(`(?:=|\\bbe |\\bmeant? |['’]s |[是为])${escaped(right)}(?!\\d|\\.\\d)`).test(plainAt(step))
    )
      return step;
    // One who thinks aloud may, without a word about it, go on from the right value and never use the wrong one.
    const isRare = right.replace(/\D/g, "").replace(/^0+|0+$/g, "").length > 2;
    if (
      isNear &&
      isRare &&
      musesAloud(steps) &&
      ![plainAt(slipped), ...plain.slice(slipped + 1)].some((later) => wrong.test(later))
    )
      return step;
  }
  return null;
}
