import { type Random, seededRandom } from "../../../src/support/random";

interface Recipe {
  steps?: number;
  groups?: number;
  size?: number;
  seed?: number;
  /** Each term's value, from whether the sample is correct. */
  terms?: Record<string, (isRight: boolean, step: number, random: Random) => number>;
  weights?: Record<string, number>;
  scaling?: "group" | "batch" | "none";
  accuracy?(step: number): number;
  words?(step: number, random: Random): string;
}

/** Rows as TRL logs them, with single-precision rewards and GRPO's advantage. */
export function trlRows({
  steps = 12,
  groups = 4,
  size = 4,
  seed = 1,
  scaling = "group",
  ...recipe
}: Recipe = {}) {
  const {
    terms = { exact: Number },
    weights = {},
    accuracy = () => 0.5,
    words = () => "We add them.",
  } = recipe;
  const random = seededRandom(seed);
  const deviation = (values: number[]) => {
    const mean = values.reduce((a, b) => a + b) / values.length;
    return Math.sqrt(values.reduce((total, value) => total + (value - mean) ** 2, 0) / (values.length - 1));
  };
  const totalOf = (row: object) =>
    Object.keys(terms).reduce((total, name) => total + (weights[name] ?? 1) * (row[name] || 0), 0);
  return Array.from({ length: steps }, (_, at) => {
    const batch = Array.from({ length: groups }, (_, group) =>
      Array.from({ length: size }, () => {
        const [step, a, isRight] = [at + 1, 10 + at * groups + group, random() < accuracy(at + 1)];
        const rewards = Object.entries(terms).map(([name, of]) => [
          name,
          Math.fround(of(isRight, step, random)),
        ]);
        const completion = `${words(step, random)}\n\nThe answer is \\boxed{${a + (isRight ? 7 : 8)}}.`;
        return {
          step,
          prompt: `What is ${a} + 7?`,
          completion,
          ...Object.fromEntries(rewards),
          answer: String(a + 7),
        };
      }),
    );
    return batch.flatMap((rows) => {
      const totals = rows.map(totalOf);
      const scale =
        scaling === "none" ? 1 : deviation((scaling === "batch" ? batch.flat() : rows).map(totalOf)) + 1e-4;
      const mean = totals.reduce((a, b) => a + b) / size;
      return rows.map((row, place) => ({ ...row, advantage: Math.fround((totals[place] - mean) / scale) }));
    });
  }).flat();
}
