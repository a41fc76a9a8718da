import { join } from "node:path";
import type { ScoreRecord } from "../../src/scoring/types";
import { misstep, python, refusal, train } from "./programs";
import { at, check, metricsOf } from "./proof";
import { makeToy, PRM_FLAGS } from "./toy";

export const TOLERANCE = 1e-4;

/** Imports a PRM, and holds its scores of the solutions against Python's. */
export async function checkImport(name: string, output: string, solutions: string): Promise<void> {
  const imported = join(output, "imported");
  await misstep("model", "import", join(output, "model"), "--out", imported, "--precision", "fp32");
  const lines = await misstep<ScoreRecord>("score", solutions, "--model", imported, "--device", "cpu");
  const ours = lines.flatMap(({ steps }) => steps.map(({ score }) => score ?? NaN));
  const theirs = (await python<number[][]>("score", join(output, "model"), solutions)).flat();
  const gap = Math.max(...theirs.map((score, step) => Math.abs(score - ours[step])));
  check(
    gap < TOLERANCE && ours.length === theirs.length,
    `${name}: ${theirs.length} imported scores differ from Python's by at most ${gap.toExponential(1)}`,
  );
}

export async function checkPrm(name: string, output: string, workers: number): Promise<void> {
  const metrics = metricsOf(output);
  const accuracy = metrics.eval_balanced_accuracy;
  check(
    accuracy > 0.9 && metrics.better === true && metrics.workers === workers,
    `${name}: balanced validation accuracy ${accuracy.toFixed(2)}, workers: ${metrics.workers}`,
  );
  await checkImport(name, output, at("solutions.jsonl"));
}

export async function provePrm(): Promise<void> {
  await makeToy();
  const [bundle, output] = [at("prm"), at("prm", "output")];
  await train(bundle, output, `${PRM_FLAGS} --max-steps 20`);

  await python("make", at("other"), "1", at("grpo", "data", "train.jsonl"));
  const said = await refusal(
    bundle,
    output,
    `${PRM_FLAGS} --learning-rate 1e-3 --max-steps 80 --base`,
    at("other"),
  );
  check(
    /base: was .*tiny.*, is .*other/.test(said) && said.includes("learning rate: was 0.005, is 0.001"),
    "prm: resuming with another base and rate is refused, and both are named",
  );

  const { stdout } = await train(bundle, output, `${PRM_FLAGS} --max-steps 80 --batch-size 2`);
  const steps = (await python<number[][]>("logged", output, "train/loss")).map(([step]) => step);
  check(
    stdout.includes("Resuming from") && steps.at(-1) === 80 && new Set(steps).size === steps.length,
    "prm: resumed at step 20 with smaller batches, and no step is in TensorBoard twice",
  );
  await checkPrm("prm", output, 1);
}

export async function proveRay(): Promise<void> {
  await makeToy();
  const output = at("prm", "on-ray");
  const { stdout, stderr } = await train(at("prm"), output, `${PRM_FLAGS} --max-steps 60 --ray-workers 2`);
  check(
    !/LOAD_(FAST|GLOBAL)|State API/.test(stdout + stderr),
    "prm on Ray: neither bytecode nor calls for a dashboard fill the log",
  );
  await checkPrm("prm on Ray", output, 2);
}
