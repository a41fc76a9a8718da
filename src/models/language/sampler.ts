import { seededRandom } from "../../support/random";
import type { GenerateRequest } from "../types";

/** Tokens less than e^-25 as likely as the best are never drawn, which spares most of the vocabulary's exponentials. */
const NEGLIGIBLE = -25;

function mostLikely(logits: Float32Array): number {
  let best = 0;
  let largest = logits[0];
  for (let token = 1; token < logits.length; token++) {
    if (logits[token] <= largest) continue;
    best = token;
    largest = logits[token];
  }
  return best;
}

/** Picks each next token: the likeliest at temperature 0, otherwise by nucleus sampling from a seeded stream. */
export function createSampler({
  temperature = 0,
  topP = 1,
  seed = 0,
}: Partial<GenerateRequest>): (logits: Float32Array) => number {
  if (temperature <= 0) return mostLikely;
  const random = seededRandom(seed);
  return (logits) => {
    const largest = logits[mostLikely(logits)];
    let candidates: number[] = [];
    const weights = new Float32Array(logits.length);
    let total = 0;
    for (let token = 0; token < logits.length; token++) {
      const exponent = (logits[token] - largest) / temperature;
      if (exponent < NEGLIGIBLE) continue;
      candidates.push(token);
      weights[token] = Math.exp(exponent);
      total += weights[token];
    }
    if (topP < 1) [candidates, total] = nucleus(candidates, weights, total, topP);
    let left = random() * total;
    return candidates.find((token) => (left -= weights[token]) < 0) ?? candidates.at(-1)!;
  };
}

/** The fewest likeliest tokens that hold `topP` of the weight, and the weight that they hold. */
function nucleus(
  candidates: number[],
  weights: Float32Array,
  total: number,
  topP: number,
): [number[], number] {
  // Tokens below this cannot be needed even all together, so they need no sorting.
  const least = ((1 - topP) * total) / candidates.length;
  const ranked = candidates
    .filter((token) => weights[token] >= Math.min(least, 1))
    .sort((a, b) => weights[b] - weights[a]);
  let [kept, held] = [0, 0];
  do held += weights[ranked[kept++]];
  while (kept < ranked.length && held < topP * total);
  return [ranked.slice(0, kept), held];
}

export function logProbability(logits: Float32Array, token: number): number {
  const largest = logits[mostLikely(logits)];
  let total = 0;
  for (let other = 0; other < logits.length; other++) total += Math.exp(logits[other] - largest);
  return logits[token] - largest - Math.log(total);
}
