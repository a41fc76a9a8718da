import type { Attempt, Example, ReadOptions } from "../types";

const TOKEN_COUNT =
  /(?:^|\.)(?:(?:(?:num|n)_)?(?:completion|output|response|generated|gen)_?(?:tokens|token_?(?:count|len(?:gth)?))|(?:num|n)_tokens|token_count|eval_count|candidatesTokenCount)$/i;
/** About as a tokenizer cuts: short words, single digits, and signs in twos. */
const PIECE = /[a-z]{1,8}|[^\sa-z\d\P{ASCII}]{1,2}|\S|\n+/giu;
/** Tokenizers differ by about this much, so only a count outside these shares of the limit tells anything. */
const [SURELY_SHORT, NEAR_THE_LIMIT] = [0.6, 0.8];
const ENDS_WHOLE = /(?:[.!?。]|\\boxed\{.*\}|<\/\w+>|####.*\d|\\\]|```)[\s*$)"]*$/;

/** The file's own count of a reply's tokens. */
export function tokensOf({ attempts, fields }: Example, attempt: Attempt): number | undefined {
  const own = { ...(attempts.length === 1 && fields), ...attempt.fields };
  const name = Object.keys(own).find((key) => TOKEN_COUNT.test(key) && typeof own[key] === "number");
  return name === undefined ? attempt.tokens : (own[name] as number);
}

/** Notes of each reply whether it reaches the limit that the user has stated. */
export function applyLengthLimit(example: Example, { tokenLimit, characterLimit }: ReadOptions): void {
  if (example.run) return;
  for (const attempt of example.attempts) {
    const text = attempt.former?.text ?? attempt.text;
    const byTokens = tokenLimit ? reachesTokens(text, tokensOf(example, attempt), tokenLimit) : undefined;
    attempt.reachesLimit = byTokens || (characterLimit ? [...text].length >= characterLimit : byTokens);
  }
}

function reachesTokens(text: string, counted: number | undefined, limit: number): boolean | undefined {
  if (counted !== undefined) return counted >= limit;
  const share = (text.match(PIECE)?.length ?? 0) / limit;
  if (share < SURELY_SHORT) return false;
  return share >= NEAR_THE_LIMIT && !ENDS_WHOLE.test(text.slice(-200)) ? true : undefined;
}

/** The count in an API's envelope around one reply. */
export function usedTokens(envelope: Record<string, unknown>): number | undefined {
  const usage = (envelope.usage ?? envelope.usageMetadata ?? envelope) as Record<string, unknown>;
  const used =
    usage.completion_tokens ?? usage.output_tokens ?? usage.candidatesTokenCount ?? usage.eval_count;
  return typeof used === "number" ? used : undefined;
}
