import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { Decoder } from "../../src/models/decoder/decoder";
import { importModel } from "../../src/models/import/import-model";
import { resolveModel, type StoredModel } from "../../src/models/store";
import { Tokenizer } from "../../src/models/text/tokenizer";
import { type Family, type Precision, PRECISIONS } from "../../src/models/types";
import { openPrmScorer } from "../../src/scoring/prm/open";
import { logit, mean, softmax, sum } from "../../src/support/numbers";
import { evenlySpaced, processBench } from "./models/solutions";
import { inScratchFolder, skip } from "./models/workers";

// What int8 and int4 cost against fp32, on real weights: in the next token's distribution, and in step scores
// when the model is read as a PRM that answers + or -.

const source =
  process.env.MISSTEP_SMOLLM2 ??
  skip("MISSTEP_SMOLLM2 does not name the folder that test/reference/smollm2.py writes");
if (!process.env.MISSTEP_DATA) skip("MISSTEP_DATA is not set");

const MOST_TOKENS = 256;
const solutions = evenlySpaced(
  processBench().filter(({ steps }) => steps.join("").length < 1200),
  8,
);

async function convert(folder: string, family: Family, precision: Precision): Promise<string> {
  const out = join(folder, `${family}-${precision}`);
  await importModel({ source, out, family, precision }, {});
  return out;
}

async function stepScores(model: string): Promise<number[]> {
  const scorer = await openPrmScorer({ model, device: "cpu" }, {});
  const scores: number[] = [];
  for (const solution of solutions)
    scores.push(...(await scorer.score(solution, {})).steps.map(({ score }) => score!));
  await scorer.dispose();
  return scores;
}

/** For each precision, a value per token: its loss, the divergence from fp32, and whether the likeliest is the same. */
async function compareTokens(models: string[]): Promise<Record<"loss" | "divergence" | "same", number[]>[]> {
  const tokenizer = await Tokenizer.load(models[0]);
  const decoders: Decoder[] = [];
  for (const model of models)
    decoders.push(
      await Decoder.open((await resolveModel(model)) as StoredModel<"prm" | "language">, "logits", "cpu", {}),
    );
  const results = models.map(() => ({
    loss: [] as number[],
    divergence: [] as number[],
    same: [] as number[],
  }));
  const likeliest = (shares: number[]): number =>
    shares.reduce((best, share, token) => (share > shares[best] ? token : best), 0);
  for (const { problem, steps } of solutions) {
    const tokens = tokenizer.encode([problem, ...steps].join("\n\n")).slice(0, MOST_TOKENS);
    const positions = [...tokens.keys()].slice(0, -1);
    const logits: Float32Array[][] = [];
    for (const decoder of decoders) logits.push(await decoder.use({}, (read) => read(tokens, positions)));
    for (const position of positions) {
      const all = logits.map((rows) => softmax(rows[position]));
      for (const [index, shares] of all.entries()) {
        results[index].loss.push(-Math.log(shares[tokens[position + 1]]));
        results[index].divergence.push(
          sum(all[0].map((exact, token) => exact * Math.log(exact / shares[token]))),
        );
        results[index].same.push(Number(likeliest(shares) === likeliest(all[0])));
      }
    }
  }
  await Promise.all(decoders.map((decoder) => decoder.dispose()));
  return results;
}

await inScratchFolder(async (folder) => {
  const [languageModels, scores]: [string[], number[][]] = [[], []];
  for (const precision of PRECISIONS) {
    languageModels.push(await convert(folder, "language", precision));
    scores.push(await stepScores(await convert(folder, "rlhflow", precision)));
  }
  const tokens = await compareTokens(languageModels);
  console.log(
    `${solutions.length} ProcessBench rows: ${tokens[0].loss.length} tokens, ${scores[0].length} steps`,
  );
  const shift = (index: number, scale: (score: number) => number): number[] =>
    scores[index].map((score, step) => Math.abs(scale(score) - scale(scores[0][step])));
  printTable([
    [
      "",
      "Perplexity",
      "KL from fp32",
      "Same likeliest token",
      "Step score shift, mean",
      "largest",
      "in logits, mean",
    ],
    ...PRECISIONS.map((precision, index) => [
      precision,
      Math.exp(mean(tokens[index].loss)).toFixed(3),
      mean(tokens[index].divergence).toFixed(4),
      `${(100 * mean(tokens[index].same)).toFixed(1)}%`,
      mean(shift(index, Number)).toFixed(3),
      Math.max(...shift(index, Number)).toFixed(3),
      mean(shift(index, logit)).toFixed(3),
    ]),
  ]);
});
