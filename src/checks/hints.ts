import { nearlyEqual } from "./math/evaluate";
import type { Token } from "./math/vocabulary";
import { UP_TO_TWENTY } from "./words/english";
import type { Worksheet } from "./worksheet";

const NUMBER_WORDS = new Map<string, number>([
  ...UP_TO_TWENTY.map((word, value): [string, number] => [word, value]),
  ..."thirty forty fifty sixty seventy eighty ninety"
    .split(" ")
    .map((word, at): [string, number] => [word, 30 + 10 * at]),
  ...Object.entries({
    triple: 3,
    thrice: 3,
    third: 3,
    quarter: 4,
    fourth: 4,
    fifth: 5,
    sixth: 6,
    eighth: 8,
    dozen: 12,
  }),
]);
/** Numbers that anyone may bring in: units of time, angles, percentages. */
export const COMMON = new Set([
  0, 0.5, 1, 2, 3, 4, 7, 10, 12, 24, 30, 52, 60, 90, 100, 180, 360, 365, 1000, 3600,
]);
const NUMBERED = new Set(["step", "case", "equation"]);
/** The line that ends a worked example in a few-shot prompt. The problem itself comes after the last. */
const EXAMPLE_ANSWER = /(?:\banswer(?: is|:)|####|\\boxed)[^\n]{0,40}\d[^\n]{0,200}\n(?=\s*\S)/gi;
/** How many of the latest numbers a new one may have been worked out from, in the head. */
const RECENT = 14;

export function valueOf({ kind, text }: Token): number | undefined {
  if (kind === "word") return text.charCodeAt(0) <= 57 ? Number(text) || undefined : NUMBER_WORDS.get(text);
  return kind === "number" ? Number(text) || undefined : undefined;
}

/** Notes what is suspicious but proves nothing. */
export function addHints(sheet: Worksheet): void {
  hintUnusedGivens(sheet, hintNumbersFromNowhere(sheet));
  hintRepeats(sheet);
}

/** Also gives the numbers that the steps use. */
function hintNumbersFromNowhere(sheet: Worksheet): Set<number> {
  const [seen, used] = [new Set<number>(), new Set<number>()];
  const recent: number[] = [];
  const note = (value: number): void => {
    seen.add(value);
    const place = recent.indexOf(value);
    if (place >= 0 || recent.length > RECENT) recent.splice(Math.max(place, 0), 1);
    recent.push(value);
  };
  for (const token of sheet.problem.tokens) if (valueOf(token)) note(valueOf(token)!);
  sheet.steps.forEach(({ tokens, chains }, step) => {
    // What follows an equals sign has been checked or counted already.
    const explained = new Set<number | undefined>();
    for (const { sides } of chains) {
      for (let at = 1; at < sides.length; at++) {
        if (sides[at - 1]?.unknowns.size === 0)
          sides[at]?.tokens.forEach((token) => explained.add(valueOf(token)));
      }
    }
    let isHinted = false;
    tokens.forEach((token, at) => {
      const value = valueOf(token);
      if (!value || (at > 0 && NUMBERED.has(tokens[at - 1].text))) return;
      if (token.kind === "number" && !seen.has(value) && !COMMON.has(value) && !explained.has(value)) {
        const isMental = isOneOperationFrom(value, recent, seen);
        sheet.tally(step, isMental ? "mentalNumbers" : "newNumbers");
        if (!isMental && !isHinted && sheet.checks[step].verified === 0) {
          isHinted = true;
          const span = { start: token.start, end: token.end };
          sheet.hint(step, {
            kind: "new-number",
            message: `${token.text} is not given, and is not worked out here`,
            span,
          });
        }
      }
      note(value);
      used.add(value);
    });
  });
  return used;
}

/** 24 may be split into 20 and 4, or 98 rounded to 100. */
export function isRoundPartOf(part: number, whole: number): boolean {
  const unit = 10 ** Math.floor(Math.log10(part));
  if (part < 1 || whole <= 10 || part % unit !== 0) return false;
  return Math.floor(whole / unit) % 10 === part / unit || Math.round(whole / unit) * unit === part;
}

function isOneOperationFrom(value: number, recent: number[], seen: Set<number>): boolean {
  const tidy = (x: number): number => Math.round(x * 1e6) / 1e6;
  if (
    [value * 100, value / 100, 100 - value, (value - 1) * 100, (1 - value) * 100].some((x) =>
      seen.has(tidy(x)),
    )
  )
    return true;
  if (recent.some((whole) => isRoundPartOf(value, whole))) return true;
  const operands = [1, 2, ...recent];
  return operands.some((a) =>
    operands.some((b) => a + b === value || a - b === value || nearlyEqual(a * b, value) || a / b === value),
  );
}

function hintUnusedGivens(sheet: Worksheet, used: Set<number>): void {
  const last = sheet.steps.length - 1;
  // Until the answer is in, a number may yet be used; and a diagram's numbers need not be.
  if (
    last < 1 ||
    sheet.problem.text.includes("[asy]") ||
    !/\\boxed|####|answer|therefore|thus|so,/i.test(sheet.steps[last].text)
  )
    return;

  const examples = sheet.edition.number >= 3 ? [...sheet.problem.text.matchAll(EXAMPLE_ANSWER)] : [];
  const question = examples.length > 0 ? examples.at(-1)!.index + examples.at(-1)![0].length : 0;
  const unused = sheet.problem.tokens.find(({ kind, text, start }) => {
    const value = Number(text);
    return (
      kind === "number" &&
      start >= question &&
      value > 2 &&
      ![value, value / 100, 100 - value, (100 + value) / 100, (100 - value) / 100, 100 / value].some((form) =>
        used.has(form),
      )
    );
  });
  if (unused)
    sheet.hint(last, { kind: "unused-given", message: `the problem's ${unused.text} is never used` });
}

function hintRepeats(sheet: Worksheet): void {
  const firstSeen = new Map<string, number>();
  sheet.steps.forEach(({ text }, step) => {
    const gist = text.replace(/^\W*step \d+\W*/i, "").trim();
    const earlier = firstSeen.get(gist);
    if (earlier === undefined) firstSeen.set(gist, step);
    else if (gist.length > 20)
      sheet.hint(step, { kind: "repeat", message: `this repeats step ${earlier + 1}` });
  });
}
