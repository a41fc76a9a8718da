import { join } from "node:path";
import { checkGrpo, checkSft, percent } from "./judge";
import { checkPrm } from "./prm";
import { HELPER, python, run, train, trainArguments } from "./programs";
import { at, check, metricsOf, skip } from "./proof";
import { GRPO_FLAGS, PRM_FLAGS, SFT_FLAGS, trainStudent } from "./toy";

// What a large model needs, as far as a CPU can show it.

export async function proveBf16(): Promise<void> {
  await trainStudent();
  const output = at("sft", "bf16");
  await train(
    at("sft"),
    output,
    "--max-length 1024 --step-rows 1 --precision bf16 --full --learning-rate 1e-6 --max-steps 100",
  );
  const changed = await python<number>("changed", at("tiny"), join(output, "model"));
  check(
    changed > 0.99,
    `sft, full, in bf16: 100 steps at 1e-6 change ${percent(changed)} of the projections' weights`,
  );

  await train(at("prm"), at("prm", "bf16"), `${PRM_FLAGS} --precision bf16 --max-steps 60`);
  await checkPrm("prm in bf16", at("prm", "bf16"), 1);
  for (const [name, flag] of Object.entries({ LoRA: "", full: "--full" })) {
    await train(
      at("grpo"),
      at("grpo", `bf16-${name}`),
      `${GRPO_FLAGS} --precision bf16 --max-steps 4 ${flag}`,
    );
    checkGrpo(`grpo, ${name}, in bf16 at its default rate`, at("grpo", `bf16-${name}`));
  }
}

export async function proveFsdp(): Promise<void> {
  await trainStudent();
  const sharded = "--ray-workers 2 --fsdp";
  const flags = `${SFT_FLAGS} --full --learning-rate 1e-3 --schedule constant`;
  const [alone, spread] = [at("sft", "alone"), at("sft", "fsdp")];
  // Within one epoch: at its end, two workers would fill an odd batch with a row again.
  await train(at("sft"), alone, `${flags} --max-steps 3`);
  for (const steps of [1, 3]) await train(at("sft"), spread, `${flags} ${sharded} --max-steps ${steps}`);
  const gap = await python<number>("distance", join(alone, "model"), join(spread, "model"), at("tiny"));
  check(
    metricsOf(spread).sharded && gap < 1e-3,
    `sft, full, with FSDP on two workers, stopped and resumed: its update is within ${gap.toExponential(1)} of one worker's`,
  );
  await checkSft("sft with FSDP", spread);

  await train(at("prm"), at("prm", "fsdp"), `${PRM_FLAGS} ${sharded} --precision bf16 --max-steps 60`);
  await checkPrm("prm with FSDP, in bf16", at("prm", "fsdp"), 2);
  for (const [name, flag] of Object.entries({ LoRA: "", full: "--full" })) {
    const output = at("grpo", `fsdp-${name}`);
    await train(at("grpo"), output, `${GRPO_FLAGS} ${sharded} --precision bf16 --max-steps 3 ${flag}`);
    checkGrpo(`grpo, ${name}, with FSDP, in bf16`, output);
  }
}

export async function proveVllm(): Promise<void> {
  const program = process.env.MISSTEP_VLLM_PYTHON;
  if (!program) return skip("vllm: set MISSTEP_VLLM_PYTHON to a Python that has vLLM's CPU build");
  await trainStudent();
  const output = at("grpo", "with-vllm");
  const flags = `${GRPO_FLAGS} --vllm --full --learning-rate 1e-3 --max-steps 4`;
  const args = [HELPER, "with_unpacked_vllm", ...trainArguments(at("grpo"), output, flags)];
  await run(program, args, { VLLM_CPU_KVCACHE_SPACE: "1", VLLM_CPU_CI_ENV: "1" });
  checkGrpo("grpo with vLLM", output);
  // Were the weights not passed on, vLLM's probabilities would drift from the trainer's.
  const gaps = await python<number[][]>("logged", output, "train/sampling/sampling_logp_difference/mean");
  const gap = Math.max(...gaps.map(([, value]) => value));
  check(
    gaps.length === 4 && gap < 0.01,
    `grpo with vLLM: its log-probabilities stay within ${gap.toExponential(1)} of the trainer's`,
  );
}
