import { z } from "zod";
import { InputError } from "../../support/errors";
import { Graph } from "../onnx/graph";
import { loadRuntime, openSession, type Session } from "../runtime";
import type { Source } from "./source";
import { listTensors, plainName, type TensorTable } from "./tensor-files";

export const ADAPTER_CONFIG = "adapter_config.json";

export const adapterSchema = z.object({
  peft_type: z.string().default("LORA"),
  task_type: z.string().nullish(),
  base_model_name_or_path: z.string().nullish(),
  revision: z.string().nullish(),
  lora_alpha: z.number().default(8),
  alpha_pattern: z.record(z.string(), z.number()).nullish(),
  use_rslora: z.boolean().nullish(),
  use_dora: z.boolean().nullish(),
  alora_invocation_tokens: z.unknown().optional(),
  layer_replication: z.unknown().optional(),
});
export type AdapterConfig = z.infer<typeof adapterSchema>;

export function checkAdapter(config: AdapterConfig, name: string): void {
  const variants: [unknown, string][] = [
    [config.peft_type !== "LORA", config.peft_type],
    [config.use_dora, "DoRA"],
    [config.alora_invocation_tokens, "activated LoRA"],
    [config.layer_replication, "layer replication"],
  ];
  const variant = variants.find(([isUsed]) => isUsed)?.[1];
  if (variant) throw unmergeable(name, variant);
}

function unmergeable(name: string, what: string): InputError {
  return new InputError(
    `The adapter ${name} uses ${what}, and Misstep merges only plain LoRA. ` +
      "Merge it with PEFT's merge_and_unload() and import the result.",
  );
}

/** An adapter's low-rank factors, and the whole tensors that it replaces, such as a trained head. */
export async function listAdapterTensors(source: Source, base: TensorTable): Promise<TensorTable> {
  const file = ["adapter_model.safetensors", "adapter_model.bin"].find((name) => source.files.includes(name));
  if (!file) throw new InputError(`${source.name} has no adapter_model.safetensors.`);
  const tensors = await listTensors(source, [file]);
  for (const name of tensors.keys()) {
    const target = name.replace(/\.lora_[AB]\.weight$/, ".weight");
    if (/lora_|trainable_tokens/.test(target)) throw unmergeable(source.name, name);
    if (target === name || target === "lm_head.weight" || base.has(target) || tensors.has(target)) continue;
    throw new InputError(`The adapter ${source.name} changes ${target}, which its base model does not have.`);
  }
  return tensors;
}

/** What a module's low-rank product is multiplied by. */
export function loraScale(config: AdapterConfig, module: string, rank: number): number {
  const matches = (pattern: string): boolean =>
    [module, `model.${module}`].some((name) => new RegExp(`^(.*\\.)?(${plainName(pattern)})$`).test(name));
  const [, alpha = config.lora_alpha] =
    Object.entries(config.alpha_pattern ?? {}).find(([key]) => matches(key)) ?? [];
  return alpha / (config.use_rslora ? Math.sqrt(rank) : rank);
}

let multiplier: Promise<Session> | undefined;

/** `values + up × down`. A plain loop would take minutes over a 7B model. */
export async function addProduct(
  values: Float32Array,
  up: Float32Array,
  down: Float32Array,
  rank: number,
): Promise<Float32Array> {
  const { Tensor } = await loadRuntime();
  const session = await (multiplier ??= openMultiplier());
  const [rows, columns] = [up.length / rank, down.length / rank];
  const { sum } = await session.run({
    up: new Tensor(up, [rows, rank]),
    down: new Tensor(down, [rank, columns]),
    values: new Tensor(values, [rows, columns]),
  });
  return sum.data as Float32Array;
}

function openMultiplier(): Promise<Session> {
  const graph = new Graph();
  const sum = graph.node("Gemm", [
    graph.input("up", "float32", ["rows", "rank"]),
    graph.input("down", "float32", ["rank", "columns"]),
    graph.input("values", "float32", ["rows", "columns"]),
  ]);
  graph.output("sum", sum, "float32", ["rows", "columns"]);
  return openSession(graph.encode(), { intraOpNumThreads: 1, enableCpuMemArena: false });
}
