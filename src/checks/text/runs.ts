import type { Token } from "../math/vocabulary";
import { CONNECTIVES } from "../words/operators";

/** An unbroken stretch of mathematics, with the words that lead to it. */
export interface Run {
  /** Words among them are units, as in "3 apples + 4 pears". */
  tokens: Token[];
  /** The words and breaks since the run before. */
  lead: Token[];
  /** The words straight after it. */
  trail: string[];
}

const MAX_UNIT_WORDS = 6;
/** A longer chain goes on as a new one, as it would on a new line, since some work on a chain is quadratic. */
const LONGEST_RUN = 2000;

/** Finds the stretches of mathematics in a step's tokens. */
export function findRuns(tokens: Token[]): Run[] {
  const runs: Run[] = [];
  let run: Run = { tokens: [], lead: [], trail: [] };
  const finish = (at: number): void => {
    if (run.tokens.length === 0) return;
    for (let next = at; tokens[next]?.kind === "word" && next < at + MAX_UNIT_WORDS; next++)
      run.trail.push(tokens[next].text);
    runs.push(run);
    run = { tokens: [], lead: [], trail: [] };
  };
  for (let at = 0; at < tokens.length; at++) {
    const last = run.tokens.length > 0 ? run.tokens[run.tokens.length - 1] : undefined;
    const said = last && spokenSign(tokens, at, last);
    const unitLength = last && !said && endsValue(last) ? lengthOfUnit(tokens, at) : 0;
    const token = tokens[at];
    if (last?.text === "=" && /^(?:approximately|about|roughly)$/.test(token.text)) {
      run.tokens[run.tokens.length - 1] = { ...last, text: "≈" };
    } else if (said) {
      run.tokens.push(said.token);
      at += said.length - 1;
    } else if (unitLength > 0) {
      for (const part of tokens.slice(at, at + unitLength)) run.tokens.push({ ...part, kind: "word" });
      at += unitLength - 1;
    } else if (token.text === ";" && last && isModulusAt(tokens, at + 1)) continue;
    else if (token.kind === "word" || token.kind === "break") {
      finish(at);
      run.lead.push(token);
    } else {
      if (token.kind === "relation" && run.tokens.length > LONGEST_RUN) finish(at);
      if (
        last &&
        last.region !== token.region &&
        token.spaced &&
        endsValue(last) &&
        !isSign(token) &&
        !isModulusAt(tokens, at)
      )
        finish(at);
      run.tokens.push(token);
    }
  }
  finish(tokens.length);
  return runs;
}

const isSign = ({ kind }: Token): boolean => kind === "operator" || kind === "relation";
const endsValue = ({ kind, text }: Token): boolean =>
  kind === "number" || kind === "close" || kind === "symbol" || text === "%" || text === "!" || text === "°";
const isModulusAt = (tokens: Token[], at: number): boolean =>
  /^p?mod$/.test(tokens[tokens[at]?.text === "(" ? at + 1 : at]?.text ?? "");

/** How many tokens from `at` name a unit ("miles / hour", "cm ^ 2") that more of the formula follows. */
function lengthOfUnit(tokens: Token[], at: number): number {
  if (tokens[at].kind !== "word" && tokens[at].text !== "/") return 0;
  let end = at;
  for (let inAside = false; end < tokens.length && end - at <= 2 * MAX_UNIT_WORDS;) {
    const { kind, text } = tokens[end];
    if (kind === "word" && (inAside || !CONNECTIVES.has(text))) {
      inAside = text === "(" || (inAside && text !== ")");
      end++;
    } else if (text === "/" && tokens[end + 1]?.kind === "word") end++;
    else if (text === "^" && end > at) end += tokens[end + 1]?.text === "{" ? 4 : 2;
    else break;
  }
  const next = tokens[end] as Token | undefined;
  if (end === at || tokens[at - 1].kind === "symbol") return 0;
  // A word after a closed formula belongs to the sentence, and a sign that opens the next formula to that one.
  if (!next || (next.region !== tokens[end - 1].region && next.text === "-")) return 0;
  const isLastUnit = tokens[at].text === "/" || tokens.slice(at, end).some(({ text }) => text === "^");
  return isSign(next) || next.kind === "close" || (isLastUnit && next.kind !== "number") ? end - at : 0;
}

const SPOKEN_SIGNS: [words: string[], kind: Token["kind"], text: string][] = [
  [["times"], "operator", "*"],
  [["multiplied", "by"], "operator", "*"],
  [["divided", "by"], "operator", "÷"],
  [["plus"], "operator", "+"],
  [["minus"], "operator", "-"],
  [["is", "equal", "to"], "relation", "is"],
  [["is", "approximately"], "relation", "≈"],
  [[",", "which", "is"], "relation", "which is"],
  [[",", "which", "equals"], "relation", "which is"],
  [["equals"], "relation", "is"],
  [["is"], "relation", "is"],
];

const SPOKEN_STARTS = new Set(["of", ...SPOKEN_SIGNS.map(([words]) => words[0])]);

/** A sign in words between two numbers: "6 times 7 is 42", "20% of 50". */
function spokenSign(tokens: Token[], at: number, last: Token): { token: Token; length: number } | null {
  const first = tokens[at];
  if (first.kind === "comma" || !SPOKEN_STARTS.has(first.text) || !endsValue(last) || last.kind === "symbol")
    return null;
  const isShare = last.text === "%" || last.text === "}" || tokens[at - 2]?.text === "/";
  const [words, kind, text] =
    first.text === "of" && isShare
      ? ([["of"], "operator", "of"] as const)
      : (SPOKEN_SIGNS.find(([words]) => words.every((word, offset) => tokens[at + offset]?.text === word)) ??
        []);
  const next = words && tokens[at + words.length];
  if (!words || !kind || !text || (next?.kind !== "number" && next?.text !== "frac")) return null;
  return { token: { ...first, kind, text: text === "of" ? "*" : text }, length: words.length };
}

/** The tokens' texts between spaces. */
export function spoken(tokens: Token[]): string {
  let text = tokens.length > 0 ? tokens[0].text : "";
  for (let at = 1; at < tokens.length; at++) text += ` ${tokens[at].text}`;
  return text;
}
