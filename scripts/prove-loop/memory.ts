import { HELPER, PYTHON, python, run, trainArguments } from "./programs";
import { at, check } from "./proof";
import { makeToy } from "./toy";

/** About 90 million parameters: enough that the model, and not Python, takes the memory. */
const SHAPE = {
  hidden_size: 768,
  intermediate_size: 4096,
  num_hidden_layers: 8,
  num_attention_heads: 12,
  num_key_value_heads: 2,
  head_dim: 64,
};

/** Holds the estimate against what a run takes on the CPU. */
export async function proveMemory(): Promise<void> {
  await makeToy();
  await python("make_with", at("wide"), at("tiny"), JSON.stringify(SHAPE));
  for (const [name, flag] of Object.entries({ LoRA: "", full: "--full" })) {
    const flags = `--precision bf16 --max-steps 2 --accumulate 2 --max-length 1024 ${flag} --base`;
    const args = trainArguments(at("sft"), at("sft", `wide-${name}`), flags, at("wide"));
    // With this, glibc hands every freed tensor back at once.
    const { stdout } = await run(PYTHON, [HELPER, "peak", ...args], {
      MALLOC_MMAP_THRESHOLD_: "65536",
    });
    const told = Number(/needs about ([\d.]+) GB/.exec(stdout)![1]);
    const taken = Number(stdout.trim().split("\n").at(-1)) / 1e9;
    check(
      Math.abs(told / taken - 1) < 0.3,
      `memory, sft, ${name}: ${told} GB told, ${taken.toFixed(2)} GB taken`,
    );
  }
}
