import { appendFileSync } from "node:fs";
import { seededRandom } from "../../src/support/random";

const random = seededRandom(1);

/** A sample of a made-up training run, with eight samples of each problem and a thousand in each training step. */
export function sampleAt(index: number): {
  problem: string;
  response: string;
  answer: string;
  reward: number;
  step: number;
} {
  const [a, b] = [2 + (Math.floor(index / 8) % 997), 3 + (Math.floor(index / 8) % 89)];
  const given = a * b + (random() < 0.6 ? 0 : 1 + Math.floor(random() * 9));
  return {
    problem: `A shop has ${a} boxes with ${b} pens in each. How many pens does it have?`,
    response: `Each box holds ${b} pens, so we multiply: ${a} × ${b} = ${given}.\n\nThe answer is \\boxed{${given}}.`,
    answer: String(a * b),
    reward: Number(given === a * b) + Math.round(random() * 100) / 1000,
    step: Math.floor(index / 1000),
  };
}

export function writeShortSamples(path: string, samples: number): void {
  for (let from = 0; from < samples; from += 1000)
    appendFileSync(
      path,
      Array.from({ length: 1000 }, (_, at) => `${JSON.stringify(sampleAt(from + at))}\n`).join(""),
    );
}
