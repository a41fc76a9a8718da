import { stringify } from "yaml";
import type { SftRow } from "./rows";

interface RollRow {
  system?: string;
  instruction: string;
  output: string;
}

/** Where the README says to put the folder, from ROLL's root. */
const ROLL_FOLDER = "examples/roll";

/** ROLL reads one turn as flat strings, and a system prompt only if every row has one. */
export function rollRows(rows: SftRow[], withSystem: boolean): RollRow[] {
  const singleTurn = rows.filter(({ prompt }) => prompt.every(({ role }) => role !== "assistant"));
  return singleTurn.map(({ prompt, completion }) => ({
    ...(withSystem && { system: prompt[0].content }),
    instruction: prompt
      .slice(withSystem ? 1 : 0)
      .map(({ content }) => content)
      .join("\n\n"),
    output: completion[0].content,
  }));
}

export function rollConfig(facts: {
  base: string;
  seed: number;
  withSystem: boolean;
  hasValidation: boolean;
}): string {
  const data = (name: string): object => ({ file_name: `${ROLL_FOLDER}/${name}.jsonl`, template: "native" });
  return stringify({
    exp_name: "misstep-sft",
    seed: facts.seed,
    output_dir: "./output/misstep-sft",
    logging_dir: "./output/misstep-sft/logs",
    track_with: "tensorboard",
    tracker_kwargs: { log_dir: "./output/misstep-sft/tensorboard" },
    num_gpus_per_node: 1,
    save_steps: 200,
    logging_steps: 10,
    eval_steps: 200,
    resume_from_checkpoint: false,
    sequence_length: 4096,
    // Hydra would expand "${…}" inside a value.
    pretrain: facts.base.replaceAll("${", "\\${"),
    ...(facts.withSystem && { system_key: "system" }),
    prompt_key: "instruction",
    response_key: "output",
    ...(facts.hasValidation && { validation: { data_args: data("validation") } }),
    sft_train: {
      model_args: { dtype: "bf16" },
      training_args: {
        num_train_epochs: 2,
        per_device_train_batch_size: 2,
        gradient_accumulation_steps: 4,
        learning_rate: 0.000005,
      },
      data_args: data("train"),
      strategy_args: {
        strategy_name: "fsdp2_train",
        strategy_config: { fsdp_size: 1, param_dtype: "bf16", reduce_dtype: "float32" },
      },
      device_mapping: "list(range(0,1))",
      infer_batch_size: 2,
    },
  });
}
