import { z } from "zod";
import { causeOf, InputError } from "../../support/errors";
import { Global, readPickle } from "./pickle";
import { BYTES_PER_VALUE, isFloatType, readBytes, type TensorPlace, valueCount } from "./tensor";
import { listZip, type ZipEntry } from "./zip";

const TYPES = new Map([
  ["torch.FloatStorage", "float32"],
  ["torch.HalfStorage", "float16"],
  ["torch.BFloat16Storage", "bfloat16"],
]);

const whole = z.number().int().nonnegative();
const storage = z.tuple([z.literal("storage"), z.instanceof(Global), z.string()], z.unknown());
const tensorArguments = z.tuple([storage, whole, z.array(whole), z.array(whole)], z.unknown());

/** Lists the tensors of a state dict that `torch.save` wrote: a zip of one pickle and raw storages. */
export async function listTorchFile(path: string): Promise<Map<string, TensorPlace>> {
  try {
    const entries = await listZip(path);
    const [name, pickle] = [...entries].find(([entry]) => entry.endsWith("/data.pkl")) ?? [];
    if (!name || !pickle) throw new Error("it holds no data.pkl");
    const storageOf = (key: string): ZipEntry | undefined => entries.get(name.replace(/\.pkl$/, `/${key}`));
    const tensors = new Set<unknown>();
    const dict = readPickle(await readBytes(path, pickle.offset, pickle.length), {
      reference: (id) => id,
      call(callee, args) {
        if (callee === "collections.OrderedDict") return new Map();
        if (callee === "torch._utils._rebuild_parameter") return args[0];
        if (callee !== "torch._utils._rebuild_tensor_v2") {
          throw new Error(`its pickle calls ${callee}, and Misstep reads tensors but runs nothing`);
        }
        const tensor = locate(path, args, storageOf);
        tensors.add(tensor);
        return tensor;
      },
    });
    if (!(dict instanceof Map)) throw new Error("it holds no state dict");
    return new Map([...dict].filter(([key, value]) => typeof key === "string" && tensors.has(value)));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const isMalformed = [TypeError, RangeError, z.ZodError].some((kind) => error instanceof kind);
    throw new InputError(`Cannot read ${path}: ${isMalformed ? "it is damaged" : causeOf(error)}.`);
  }
}

function locate(
  path: string,
  args: unknown[],
  storageOf: (key: string) => ZipEntry | undefined,
): TensorPlace {
  const [[, kind, key], start, shape, strides] = tensorArguments.parse(args);
  const type = TYPES.get(kind.name) ?? kind.name;
  const entry = storageOf(key);
  const width = isFloatType(type) ? BYTES_PER_VALUE[type] : 0;
  if (!entry || (start + valueCount(shape)) * width > entry.length)
    throw new Error("a tensor's data is missing");
  const inOrder = shape.every(
    (size, axis) => size <= 1 || strides[axis] === valueCount(shape.slice(axis + 1)),
  );
  return { path, offset: entry.offset + start * width, type: inOrder ? type : `strided ${type}`, shape };
}
