import { z } from "zod";
import { InputError } from "../../support/errors";
import type { Architecture, ArchitectureDefinition } from "../checkpoint/architecture";
import { readJson, type Source } from "../checkpoint/source";
import { llama } from "./llama";
import { mistral } from "./mistral";
import { qwen2 } from "./qwen2";
import { qwen25Vl } from "./qwen2-5-vl";
import { qwen2Vl } from "./qwen2-vl";
import { qwen3 } from "./qwen3";
import { qwen35 } from "./qwen3-5";
import { qwen3Vl } from "./qwen3-vl";

const ARCHITECTURES: ArchitectureDefinition[] = [
  qwen2,
  qwen3,
  qwen35,
  qwen2Vl,
  qwen25Vl,
  qwen3Vl,
  llama,
  mistral,
];

const kindSchema = z.looseObject({
  model_type: z.string(),
  architectures: z.array(z.string()).nullish(),
  quantization_config: z.looseObject({ quant_method: z.string().optional() }).nullish(),
});

export async function readArchitecture(source: Source): Promise<Architecture> {
  const json = await readJson(source, "config.json", kindSchema);
  const { model_type: modelType, quantization_config: quantised } = json;
  const className = json.architectures?.[0] ?? "";
  const definition = ARCHITECTURES.find(({ modelTypes }) => modelTypes.includes(modelType));
  if (!definition) {
    const labels = new Intl.ListFormat("en-GB").format(ARCHITECTURES.map(({ label }) => label));
    throw new InputError(
      `${source.name} has the unsupported architecture "${modelType}"${className && ` (${className})`}. ` +
        `Misstep imports ${labels}; run other models on a server.`,
    );
  }
  if (quantised) {
    throw new InputError(
      `${source.name} is already quantised (${quantised.quant_method ?? "unknown method"}). ` +
        "Import the fp32, fp16 or bf16 original.",
    );
  }
  return { modelType, className, ...definition.read({ name: `config.json of ${source.name}`, json }) };
}
