import type { RecurrentShape } from "../checkpoint/architecture";
import { mapValues } from "../checkpoint/rearrange";
import type { LayerParts, RecurrentLayer } from "../onnx/network";
import { type Conversion, convertLinear, convertVector } from "./converter";

export function deltaNetValues(shape: RecurrentShape, hiddenSize: number): number {
  return hiddenSize * (2 * shape.keyHeads * shape.keySize + shape.valueHeads * (3 * shape.valueSize + 2));
}

export async function convertDeltaNet(
  module: string,
  shape: RecurrentShape,
  hiddenSize: number,
  conversion: Conversion,
): Promise<Omit<RecurrentLayer, keyof LayerParts>> {
  const { weights, writer, group } = conversion;
  const { keyHeads, valueHeads, keySize, valueSize, convolutionWidth } = shape;
  const values = valueHeads * valueSize;
  const channels = 2 * keyHeads * keySize + values;
  const [convolution, rates] = [`${module}.conv1d.weight`, `${module}.A_log`];
  const { shape: dims } = weights.place(convolution, [channels, 1, convolutionWidth]);
  mapValues(weights, rates, (value) => -Math.exp(value));
  // These two are tiny, and an error in them would add up from token to token.
  const exact: Conversion = { ...conversion, precision: "fp32" };
  const strength = await convertLinear(`${module}.in_proj_b`, valueHeads, hiddenSize, exact);
  const pace = await convertLinear(`${module}.in_proj_a`, valueHeads, hiddenSize, exact);
  return {
    attentionIn: [
      await convertLinear(`${module}.in_proj_qkv`, channels, hiddenSize, conversion),
      await convertLinear(`${module}.in_proj_z`, values, hiddenSize, conversion),
    ],
    convolution: await writer.tensor(group, "float32", dims, await weights.rows(convolution)),
    controls: [strength, { ...pace, bias: await convertVector(`${module}.dt_bias`, valueHeads, conversion) }],
    decayRates: await convertVector(rates, valueHeads, conversion),
    outputNorm: await convertVector(`${module}.norm.weight`, valueSize, conversion),
    attentionOut: await convertLinear(`${module}.out_proj`, hiddenSize, values, conversion),
  };
}
