import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { TrainedPrompt } from "../../src/models/trained-prompt";
import { TOLERANCE } from "./prm";
import { misstep, python, refusal, train } from "./programs";
import { at, check, metricsOf, readJson } from "./proof";
import { GRPO_FLAGS, makeToy, RUBRIC, SFT_FLAGS, trainStudent } from "./toy";

/** The saved model must be the one that was validated, and packing must change no loss. */
export async function checkSft(name: string, output: string, bundle = at("sft")): Promise<void> {
  const { eval_loss: packed, better } = metricsOf(output);
  const plain = await python<number>(
    "response_loss",
    join(output, "model"),
    join(bundle, "data", "validation.jsonl"),
  );
  check(
    better === true && Math.abs(packed - plain) < TOLERANCE,
    `${name}: validation loss fell to ${packed.toFixed(5)} packed; ${plain.toFixed(5)} on the responses one by one`,
  );
}

export function checkGrpo(name: string, output: string): void {
  const { learnt, weights_changed: changed } = metricsOf(output);
  check(
    learnt && changed > 0.9,
    `${name}: rewards vary among rollouts, and ${percent(changed)} of a projection moved`,
  );
}

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export async function proveJudge(): Promise<void> {
  await checkSft("sft, full", await trainStudent());
  await train(at("sft"), at("sft", "lora"), `${SFT_FLAGS} --learning-rate 5e-3 --max-steps 30`);
  await checkSft("sft, LoRA", at("sft", "lora"));

  const output = at("grpo", "output");
  await train(at("grpo"), output, `${GRPO_FLAGS} --max-steps 10 --learning-rate 1e-4 --save-steps 5`);
  checkGrpo("grpo from that student", output);
  await misstep("model", "import", join(output, "model"), "--out", at("judge"), "--precision", "fp32");
  const { judge_prompt: prompt } = readJson<{ judge_prompt?: TrainedPrompt }>(
    at("judge", "misstep-model.json"),
  );
  const flags = "--no-steer --max-tokens 32 --device cpu".split(" ");
  const lines = await misstep<{ verdict: string | null }>(
    "judge",
    at("pairs.jsonl"),
    "--judge",
    at("judge"),
    ...flags,
  );
  const answered = lines.filter(({ verdict }) => verdict !== null).length;
  check(
    prompt?.style === "distilled" && prompt.rubric === RUBRIC && answered > 50,
    `grpo: imported with the style and rubric of the traces, it writes both verdicts for ${answered} of ${lines.length} pairs`,
  );

  await misstep("bundle", at("pairs.jsonl"), "--recipe", "grpo", "--out", at("plain-grpo"));
  const said = await refusal(
    at("plain-grpo"),
    at("plain-grpo", "output"),
    "--base",
    at("sft", "output", "model"),
  );
  check(said.includes("under another prompt"), "grpo: a bundle with another prompt refuses that student");
}

/** Runs that are of no use must say so, and a trial must leave nothing. */
export async function proveWaste(): Promise<void> {
  await makeToy();
  const output = at("grpo", "untaught");
  const flags = "--rollouts 2 --batch-size 16 --step-rows 56 --reply-length 2 --max-steps 1000 --base";
  const said = await refusal(at("grpo"), output, flags, at("tiny"));
  const { steps } = metricsOf(output);
  check(
    /learnt nothing.*Every reward was -1.*cut off/.test(said) &&
      steps < 10 &&
      !existsSync(join(output, "model")),
    `grpo from a model that writes no verdict: stops at step ${steps} of 1000, says why, and saves nothing`,
  );

  const diverged = await refusal(
    at("sft"),
    at("sft", "wild"),
    `${SFT_FLAGS} --full --learning-rate 1e30 --max-steps 8`,
  );
  check(diverged.includes("The loss ran away"), "sft at an absurd rate: says that the loss ran away");

  const { stdout } = await train(at("prm"), at("prm", "tried"), "--trial");
  check(
    /Each worker needs about[^]*At that pace, \d+ steps take/.test(stdout) &&
      readdirSync(at("prm", "tried")).length === 0,
    "a trial tells the memory and the time, and leaves nothing",
  );
}
