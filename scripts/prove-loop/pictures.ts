import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ScoreRecord } from "../../src/scoring/types";
import { mean } from "../../src/support/numbers";
import { seededRandom, shuffled } from "../../src/support/random";
import { COLOURS, PROBLEM, squareOf, stepsFor } from "./coloured-squares";
import { TOLERANCE } from "./prm";
import { misstep, PYTHON, ROOT, run, train } from "./programs";
import { at, check, metricsOf } from "./proof";

const BASES = ["qwen2-vl", "qwen2-5-vl", "qwen3-vl", "qwen3-5"];
const FLAGS = "--learning-rate 5e-3 --max-steps 100 --batch-size 8 --step-rows 8 --save-steps 100 --base";
const random = seededRandom(0);

interface Row {
  prompt: string;
  image: string;
  completions: string[];
  labels: boolean[];
}

function rowsOf(name: string, length: number): Row[] {
  mkdirSync(at(name));
  return Array.from({ length }, (_, row) => {
    const [shown, image] = [row % COLOURS.length, `${name}/${row}.png`];
    const claimed = row % 2 ? shown : (shown + 1 + Math.floor(2 * random())) % COLOURS.length;
    writeFileSync(at(image), squareOf(COLOURS[shown], random));
    const completions = stepsFor(COLOURS[claimed]);
    return { prompt: PROBLEM, image, completions, labels: completions.map(() => claimed === shown) };
  });
}

function fileOf(name: string, rows: Row[]): string {
  writeFileSync(at(name), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
  return at(name);
}

/** A `prm` bundle learns steps that only the picture can judge, on each architecture that sees. */
export async function provePictures(): Promise<void> {
  const bundle = at("pictures");
  await misstep(
    "bundle",
    fileOf("squares.jsonl", rowsOf("squares", 300)),
    "--recipe",
    "prm",
    "--out",
    bundle,
  );
  const fresh = rowsOf("fresh", 90);
  const others = shuffled(fresh, random);
  const mixed = fresh.map((row, index) => ({ ...row, image: others[index].image }));

  for (const base of BASES) {
    const [output, imported] = [at(base), at(base, "imported")];
    await train(bundle, output, FLAGS, join(ROOT, "test", "fixtures", "vision", base));
    await misstep("model", "import", join(output, "model"), "--out", imported, "--precision", "fp32");
    const scoresOf = async (file: string): Promise<number[]> =>
      (
        await misstep<ScoreRecord>(
          "score",
          file,
          "--model",
          imported,
          "--device",
          "cpu",
          "--out",
          `${file}.${base}.jsonl`,
        )
      ).flatMap(({ steps }) => steps.map(({ score }) => score ?? NaN));

    const labels = fresh.flatMap((row) => row.labels);
    const scores = await scoresOf(fileOf("both.jsonl", [...fresh, ...mixed]));
    const [seeing, misled] = [0, labels.length].map((start) =>
      mean(labels.map((label, step) => Number(scores[start + step] > 0.5 === label))),
    );
    check(
      metricsOf(output).better === true && seeing > 0.9 && misled < 0.65,
      `pictures, ${base}: ${seeing.toFixed(2)} of new steps are rated rightly, and ${misled.toFixed(2)} with the pictures shuffled`,
    );

    const ours = await scoresOf(join(bundle, "data", "validation.jsonl"));
    const { stdout } = await run(PYTHON, [
      join(import.meta.dirname, "score_pictures.py"),
      bundle,
      join(output, "model"),
    ]);
    const gap = Math.max(
      ...(JSON.parse(stdout) as number[]).map((score, step) => Math.abs(score - ours[step])),
    );
    check(
      gap < TOLERANCE,
      `pictures, ${base}: ${ours.length} imported scores differ from the bundle's own by at most ${gap.toExponential(1)}`,
    );
  }
}
