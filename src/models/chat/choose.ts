import { sum } from "../../support/numbers";
import type { TokenOdds } from "./dialect";

/** Below this, a token that fits several options is not worth a request to tell them apart. */
const NEGLIGIBLE = 1e-3;
/** Below this, the model meant to write something else, and the options' shares of the rest are noise. */
const TELLING = 0.05;

/**
 * The probability of each option, from a server that tells only its likeliest next tokens. A token that starts
 * several options ("1" of "1" and "12") is followed up. Null if the options are all unlikely.
 */
export async function optionProbabilities(
  options: string[],
  nextTokens: (written: string) => Promise<TokenOdds[]>,
): Promise<number[] | null> {
  const mass = options.map(() => 0);
  async function follow(written: string, probability: number, least: number): Promise<void> {
    const odds = (await nextTokens(written)).flatMap(({ token, logprob }) => {
      const text = written + token;
      const fits = (option: string): boolean => option.startsWith(text) || text.startsWith(option);
      const fitting = token.trim() ? [...options.keys()].filter((at) => fits(options[at])) : [];
      return fitting.length > 0 ? [{ text, fitting, share: probability * Math.exp(logprob) }] : [];
    });
    const floor = least || NEGLIGIBLE * sum(odds.map(({ share }) => share));
    for (const { text, fitting, share } of odds) {
      if (fitting.length === 1) mass[fitting[0]] += share;
      else if (share > floor && options.some((option) => option.length > text.length))
        await follow(text, share, floor);
    }
  }
  await follow("", 1, 0);
  const total = sum(mass);
  return total >= TELLING ? mass.map((share) => share / total) : null;
}
