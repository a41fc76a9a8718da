import { stringify } from "yaml";

export const GPU_COUNTS = [1, 2, 4, 8];

/** Where the README says to put the folder, from ROLL's root. */
const ROLL_FOLDER = "examples/roll";
const OUTPUT = "./output/misstep-sft";
const EPOCHS = 2;
const ROWS_AT_ONCE = 2;

export interface RollPlan {
  base: string;
  isBaseFolder: boolean;
  seed: number;
  /** A multiple of `batchSize`. */
  rows: number;
  /** Rows in a step, on any number of GPUs. */
  batchSize: number;
  sequenceLength: number;
  withSystem: boolean;
  /** ROLL validates on full batches only. */
  validates: boolean;
}

/** RM-R1's 128 rows, or for a small set what leaves 16 steps in an epoch; but enough for every GPU. */
export function batchSizeFor(rows: number): number {
  return Math.min(
    128,
    Math.max(ROWS_AT_ONCE * Math.max(...GPU_COUNTS), 2 ** Math.floor(Math.log2(rows / 16))),
  );
}

export function stepsOf({ rows, batchSize }: RollPlan): number {
  return (EPOCHS * rows) / batchSize;
}

export function rollConfig(plan: RollPlan, gpus: number): string {
  const data = (name: string): object => ({ file_name: `${ROLL_FOLDER}/${name}.jsonl`, template: "native" });
  return stringify({
    exp_name: "misstep-sft",
    seed: plan.seed,
    output_dir: OUTPUT,
    logging_dir: `${OUTPUT}/logs`,
    checkpoint_config: { type: "file_system", output_dir: `${OUTPUT}/checkpoints`, async_upload: false },
    track_with: "tensorboard",
    tracker_kwargs: { log_dir: `${OUTPUT}/tensorboard` },
    num_gpus_per_node: gpus,
    // ROLL saves at step max_steps − 1, and not because training has ended.
    max_steps: stepsOf(plan),
    save_steps: 200,
    logging_steps: 1,
    eval_steps: Math.min(200, plan.rows / plan.batchSize),
    resume_from_checkpoint: false,
    sequence_length: plan.sequenceLength,
    // Hydra expands "${…}" inside a value.
    pretrain: plan.isBaseFolder ? "${oc.env:BASE_MODEL}" : plan.base.replaceAll("${", "\\${"),
    model_download_type: "HUGGINGFACE_HUB",
    ...(plan.withSystem && { system_key: "system" }),
    prompt_key: "instruction",
    response_key: "output",
    ...(plan.validates && { validation: { data_args: data("validation") } }),
    sft_train: {
      model_args: { dtype: "bf16" },
      training_args: {
        num_train_epochs: EPOCHS,
        per_device_train_batch_size: ROWS_AT_ONCE,
        gradient_accumulation_steps: plan.batchSize / (ROWS_AT_ONCE * gpus),
        learning_rate: 0.000005,
        lr_scheduler_type: "cosine",
        warmup_steps: Math.floor(0.03 * stepsOf(plan)),
      },
      data_args: data("train"),
      // Only the Megatron strategy packs; FSDP2 ignores the setting, and pads every row to sequence_length.
      strategy_args: {
        strategy_name: "megatron_train",
        strategy_config: {
          tensor_model_parallel_size: 1,
          pipeline_model_parallel_size: 1,
          use_distributed_optimizer: true,
          recompute_granularity: "full",
        },
      },
      use_sequence_packing: true,
      // "load_balance" would fill every batch up to sequence_length, which is far more than the rows need.
      sequence_packing_args: { algorithm: "none" },
      system_envs: { MODEL_DOWNLOAD_TYPE: "HUGGINGFACE_HUB" },
      device_mapping: `list(range(0,${gpus}))`,
      infer_batch_size: ROWS_AT_ONCE,
    },
  });
}
