import { stat } from "node:fs/promises";
import { z } from "zod";
import { InputError } from "../../support/errors";
import { BYTES_PER_VALUE, cutShort, isFloatType, readBytes, type TensorPlace, valueCount } from "./tensor";

const TYPES = new Map([
  ["F32", "float32"],
  ["F16", "float16"],
  ["BF16", "bfloat16"],
]);
const LARGEST_HEADER = 100e6;

const whole = z.number().int().nonnegative();
const headerSchema = z.record(
  z.string(),
  z.object({ dtype: z.string(), shape: z.array(whole), data_offsets: z.tuple([whole, whole]) }),
);

/** Reads only the header: eight bytes of length, then JSON. */
export async function listSafetensors(path: string): Promise<Map<string, TensorPlace>> {
  const invalid = new InputError(`${path} is not a valid safetensors file. Download or copy it again.`);
  const length = Number((await readBytes(path, 0, 8)).readBigUInt64LE());
  if (length > LARGEST_HEADER) throw invalid;
  const text = (await readBytes(path, 8, length)).toString();
  let header: z.infer<typeof headerSchema>;
  try {
    const { __metadata__, ...entries } = JSON.parse(text);
    header = headerSchema.parse(entries);
  } catch {
    throw invalid;
  }
  const { size } = await stat(path);
  const tensors = new Map<string, TensorPlace>();
  for (const [
    name,
    {
      dtype,
      shape,
      data_offsets: [start, end],
    },
  ] of Object.entries(header)) {
    const type = TYPES.get(dtype) ?? dtype;
    if (isFloatType(type) && end - start !== valueCount(shape) * BYTES_PER_VALUE[type]) throw invalid;
    if (8 + length + end > size) throw cutShort(path);
    tensors.set(name, { path, offset: 8 + length + start, type, shape });
  }
  return tensors;
}
