import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ScoreRecord } from "../src/scoring/types";
import type { TraceCounts } from "../src/train/bundle/types";
import { startChatServer } from "../test/unit/helpers/chat-server";
import { teacherReply, writeLabelledSolutions, writePairs } from "./prove-loop/data";
import { misstep, python, train } from "./prove-loop/programs";

// Label, bundle, train a tiny checkpoint on the CPU, import it, and compare its scores with Python's.
// MISSTEP_PYTHON names a Python that has media/bundles/requirements.txt. Arguments pick among the parts.

const TOLERANCE = 1e-4;

const folder = mkdtempSync(join(tmpdir(), "misstep-proof-"));
const at = (...parts: string[]): string => join(folder, ...parts);
const flags = (text: string): string[] => text.split(" ");
process.env.MISSTEP_HOME = at("home");

function check(holds: boolean, claim: string): void {
  console.log(`${holds ? "ok    " : "FAILED"} ${claim}`);
  if (!holds) process.exitCode = 1;
}

function metricsOf(output: string): Record<string, number> {
  return JSON.parse(readFileSync(join(output, "metrics.json"), "utf8"));
}

async function logged(output: string, tag: string): Promise<number[]> {
  return (await python<[step: number, value: number][]>("logged", output, tag)).map(([, value]) => value);
}

async function makeBundles(): Promise<void> {
  await writeLabelledSolutions(at("solutions.jsonl"));
  writePairs(at("pairs.jsonl"));
  const bundle = (recipe: string, file: string, ...more: string[]): Promise<{ traces: TraceCounts }[]> =>
    misstep("bundle", at(file), "--recipe", recipe, "--out", at(recipe), "--base", at("tiny"), ...more);
  await bundle("prm", "solutions.jsonl");
  await bundle("grpo", "pairs.jsonl");
  const teacher = await startChatServer({ reply: ({ prompt }) => teacherReply(prompt) });
  const [{ traces }] = await bundle("sft", "pairs.jsonl", "--judge", teacher.url).finally(teacher.close);
  check(
    traces.kept === 40 && traces.corrected === 20,
    `traces: ${traces.kept} kept, ${traces.corrected} corrected`,
  );
  await python("make", at("tiny"), ...["prm", "sft"].map((recipe) => at(recipe, "data", "train.jsonl")));
}

async function checkPrm(name: string, output: string, workers: number): Promise<void> {
  const metrics = metricsOf(output);
  const accuracy = metrics.eval_balanced_accuracy;
  check(
    accuracy > 0.9 && metrics.workers === workers,
    `${name}: balanced validation accuracy ${accuracy.toFixed(2)}, workers: ${metrics.workers}`,
  );
  await misstep(
    "model",
    "import",
    join(output, "model"),
    "--out",
    join(output, "imported"),
    "--precision",
    "fp32",
  );
  const lines = await misstep<ScoreRecord>(
    "score",
    at("solutions.jsonl"),
    "--model",
    join(output, "imported"),
    "--device",
    "cpu",
  );
  const ours = lines.flatMap(({ steps }) => steps.map(({ score }) => score ?? NaN));
  const theirs = (await python<number[][]>("score", join(output, "model"), at("solutions.jsonl"))).flat();
  const gap = Math.max(...theirs.map((score, step) => Math.abs(score - ours[step])));
  check(
    gap < TOLERANCE,
    `${name}: ${theirs.length} imported scores differ from Python's by at most ${gap.toExponential(1)}`,
  );
}

const PRM_FLAGS = flags("--learning-rate 5e-3 --batch-size 8 --accumulate 1 --save-steps 20");

async function provePrm(): Promise<void> {
  const output = at("prm", "output");
  await train(at("prm"), ...PRM_FLAGS, "--max-steps", "20");
  const printed = await train(at("prm"), ...PRM_FLAGS, "--max-steps", "80");
  // One loss is logged for every ten steps, so a fresh start would make it ten.
  const losses = await logged(output, "train/loss");
  check(
    printed.includes("Resuming from") && losses.length === 8,
    `prm: resumed at step 20, with ${losses.length} losses in TensorBoard`,
  );
  await checkPrm("prm", output, 1);
}

async function proveRay(): Promise<void> {
  await train(
    at("prm"),
    ...PRM_FLAGS,
    ...flags("--max-steps 60 --ray-workers 2 --output"),
    at("prm", "on-ray"),
  );
  await checkPrm("prm on Ray", at("prm", "on-ray"), 2);
}

async function proveJudge(): Promise<void> {
  const common = flags("--max-length 1024 --batch-size 4 --accumulate 1");
  for (const [name, more] of Object.entries({ lora: "--max-steps 30", full: "--max-steps 100 --full" })) {
    await train(at("sft"), ...common, ...flags(`--learning-rate 5e-3 ${more} --output`), at("sft", name));
    const losses = await logged(at("sft", name), "train/loss");
    const [first, last] = [losses[0], losses[losses.length - 1]];
    check(last < first, `sft, ${name}: loss from ${first.toFixed(2)} to ${last.toFixed(2)}`);
    const packed = metricsOf(at("sft", name)).eval_loss;
    const plain = await python<number>(
      "response_loss",
      at("sft", name, "model"),
      at("sft", "data", "validation.jsonl"),
    );
    check(
      Math.abs(packed - plain) < TOLERANCE,
      `sft, ${name}: validation loss ${packed.toFixed(5)} packed, ${plain.toFixed(5)} on the responses one by one`,
    );
  }
  const [student, output] = [at("sft", "full", "model"), at("grpo", "output")];
  await train(
    at("grpo"),
    "--base",
    student,
    ...flags("--max-steps 10 --learning-rate 1e-3 --reply-length 32 --save-steps 5"),
  );
  const spread = Math.max(...(await logged(output, "train/reward_std")));
  const moved = await python<number>("moved", student, join(output, "model"));
  check(
    spread > 0 && moved > 0,
    `grpo: rewards vary among rollouts (deviation ${spread.toFixed(2)}), and weights moved by up to ${moved.toExponential(1)}`,
  );

  await misstep("model", "import", join(output, "model"), "--out", at("judge"), "--precision", "fp32");
  const lines = await misstep<{ verdict: string | null }>(
    "judge",
    at("pairs.jsonl"),
    "--judge",
    at("judge"),
    ...flags("--no-steer --max-tokens 32 --device cpu"),
  );
  const answered = lines.filter(({ verdict }) => verdict !== null).length;
  check(
    answered > 50,
    `grpo: imported as a judge, it writes both verdicts for ${answered} of ${lines.length} pairs`,
  );
}

const PARTS = { prm: provePrm, ray: proveRay, judge: proveJudge };
const wanted = process.argv.slice(2);
try {
  if (wanted.some((name) => !(name in PARTS)))
    throw new Error(`The parts are: ${Object.keys(PARTS).join(", ")}.`);
  await makeBundles();
  for (const [name, prove] of Object.entries(PARTS))
    if (wanted.length === 0 || wanted.includes(name)) await prove();
} catch (error) {
  check(false, String(error));
}
if (process.exitCode) console.log(`The files are kept in ${folder}`);
else rmSync(folder, { recursive: true });
