import { fromBinary } from "@bufbuild/protobuf";
import { ModelProtoSchema } from "onnx-buf";
import { InputError } from "../../support/errors";
import { createNetwork, type Network, PARTS } from "./network";

/** The network in a graph that `encodeNetwork` wrote. */
export function decodeNetwork(bytes: Uint8Array): Network {
  const tensors = new Map(
    (fromBinary(ModelProtoSchema, bytes).graph?.initializer ?? []).map(({ name, rawData }) => [
      name,
      new Float32Array(Uint8Array.from(rawData).buffer),
    ]),
  );
  const [inputs, hidden, buckets] = ["direct", "output", "words"].map(
    (name) => tensors.get(name)?.length ?? 0,
  );
  if (inputs === 0)
    throw new InputError("This graph was not written by Misstep's trainer, so its weights cannot be read.");
  const network = createNetwork({ inputs, hidden, buckets });
  for (const name of PARTS) network[name].set(tensors.get(name) ?? []);
  return network;
}
