import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { scratchDir } from "../helpers/files";
import { bundle, pairs, times } from "./make";

const CONFIGS = ["sft_config", "sft_config_2gpus", "sft_config_4gpus", "sft_config_8gpus"];
const chat = (...contents: [string, string][]) => ({
  messages: contents.map(([role, content]) => ({ role, content })),
});

it("holds the same rows, under the keys that its config names", async () => {
  const { rowsIn, text } = await bundle("sft", pairs);
  const [{ prompt, completion }] = rowsIn("data/train.jsonl");
  const config = parse(text("roll/sft_config.yaml"));
  expect(rowsIn("roll/train.jsonl")[0]).toEqual({
    [config.prompt_key]: prompt[0].content,
    [config.response_key]: completion[0].content,
  });
  expect(config).toMatchObject({
    pretrain: "Qwen/Qwen2.5-1.5B-Instruct",
    model_download_type: "HUGGINGFACE_HUB",
    sft_train: {
      use_sequence_packing: true,
      strategy_args: { strategy_name: "megatron_train" },
      data_args: { file_name: "examples/roll/train.jsonl" },
    },
  });
});

it.each([1, 17, 300, 4500])(
  "trains on all of %i rows and saves its last step, on any GPUs",
  async (amount) => {
    const made = times(amount, (at) => ({ prompt: `q${at}`, chosen: "yes", rejected: "no" }));
    const { rowsIn, text } = await bundle("sft", made, "--validation", "0");
    const rows = rowsIn("roll/train.jsonl");
    for (const name of CONFIGS) {
      const { max_steps, num_gpus_per_node: gpus, sft_train: worker } = parse(text(`roll/${name}.yaml`));
      const { per_device_train_batch_size, gradient_accumulation_steps, num_train_epochs } =
        worker.training_args;
      // ROLL drops a batch that is not full, counts steps from 0, and never saves step 0.
      const batch = gpus * per_device_train_batch_size * gradient_accumulation_steps;
      const batches = Math.floor(rows.length / batch);
      const last = num_train_epochs * batches - 1;
      expect(Number.isInteger(gradient_accumulation_steps)).toBe(true);
      expect(worker.device_mapping).toBe(`list(range(0,${gpus}))`);
      expect(new Set(rows.slice(0, batches * batch).map(({ instruction }) => instruction)).size).toBe(amount);
      expect([last > 0, last]).toEqual([true, max_steps - 1]);
      expect(text("roll/README.md")).toContain(`checkpoint-${last}\n`);
    }
  },
);

it("gets no row that could be longer than its sequences, and says what it lacks", async () => {
  const rows = [
    chat(["user", "short"], ["assistant", "好".repeat(3000)]),
    chat(["system", "Be brief."], ["user", "with a system turn"], ["assistant", "a"]),
    chat(["user", "huge"], ["assistant", "x ".repeat(20_000)]),
    chat(["user", "one"], ["assistant", "a"], ["user", "two"], ["assistant", "b"]),
  ];
  const { rowsIn, text, stderr } = await bundle("sft", rows, "--trust-unlabelled", "--validation", "0");
  expect(rowsIn("data/train.jsonl")).toHaveLength(4);
  expect(new Set(rowsIn("roll/train.jsonl").map((row) => `${row.system}|${row.instruction}`))).toEqual(
    new Set(["|short", "Be brief.|with a system turn"]),
  );
  expect(parse(text("roll/sft_config.yaml"))).toMatchObject({
    sequence_length: 10_240,
    system_key: "system",
  });
  expect(stderr).toMatch(/single turns only.*1 row[^]*1 row of over 32 kB/);
});

it("is left out when no row suits it", async () => {
  const row = chat(["user", "one"], ["assistant", "a"], ["user", "two"], ["assistant", "b"]);
  const { code, out } = await bundle("sft", [row], "--trust-unlabelled");
  expect([code, existsSync(join(out, "roll"))]).toEqual([0, false]);
});

it("takes a base folder from the environment, since ROLL runs elsewhere", async () => {
  const { text } = await bundle("sft", pairs, "--base", scratchDir());
  expect(parse(text("roll/sft_config.yaml")).pretrain).toBe("${oc.env:BASE_MODEL}");
  expect(text("roll/README.md")).toContain("\nBASE_MODEL=");
});
