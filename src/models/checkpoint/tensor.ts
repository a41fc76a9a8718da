import { openToRead } from "../../support/disk";
import { InputError } from "../../support/errors";

export const FLOAT_TYPES = ["float32", "float16", "bfloat16"] as const;
export type FloatType = (typeof FLOAT_TYPES)[number];
export const BYTES_PER_VALUE: Record<FloatType, number> = { float32: 4, float16: 2, bfloat16: 2 };

/** Where a tensor's values lie, row after row. A type that we cannot read keeps the file's name for it. */
export interface TensorPlace {
  path: string;
  offset: number;
  type: string;
  shape: number[];
}

export function isFloatType(type: string): type is FloatType {
  return Object.hasOwn(BYTES_PER_VALUE, type);
}

export function valueCount(shape: number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

export async function readBytes(path: string, offset: number, length: number): Promise<Buffer> {
  const file = await openToRead(path);
  try {
    // Checked before allocating, since a damaged header can ask for any amount.
    if (offset < 0 || offset + length > (await file.stat()).size) throw cutShort(path);
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length;) {
      const { bytesRead } = await file.read(bytes, done, length - done, offset + done);
      if (bytesRead === 0) throw cutShort(path);
      done += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

export function cutShort(path: string): InputError {
  return new InputError(`${path} is cut short or damaged. Download or copy it again.`);
}

let halfValues: Float32Array | undefined;

function halfValue(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

export function toFloats({ buffer, byteOffset, byteLength }: ArrayBufferView, type: FloatType): Float32Array {
  if (type === "float32") return new Float32Array(buffer, byteOffset, byteLength / 4);
  const halves = new Uint16Array(buffer, byteOffset, byteLength / 2);
  const floats = new Float32Array(halves.length);
  if (type === "bfloat16") {
    const bits = new Uint32Array(floats.buffer);
    for (let at = 0; at < halves.length; at++) bits[at] = halves[at] << 16;
  } else {
    const values = (halfValues ??= Float32Array.from({ length: 2 ** 16 }, (_, bits) => halfValue(bits)));
    for (let at = 0; at < halves.length; at++) floats[at] = values[halves[at]];
  }
  return floats;
}
