import { create, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import {
  type AttributeProtoSchema,
  AttributeProto_AttributeType as AttributeType,
  type GraphProtoSchema,
  TensorProto_DataLocation as DataLocation,
  TensorProto_DataType as DataType,
  ModelProtoSchema,
  type NodeProtoSchema,
  type TensorProtoSchema,
  type ValueInfoProtoSchema,
} from "onnx-buf";

export const ELEMENT_TYPES = {
  float32: DataType.FLOAT,
  float16: DataType.FLOAT16,
  int8: DataType.INT8,
  uint8: DataType.UINT8,
  int32: DataType.INT32,
  int64: DataType.INT64,
  bool: DataType.BOOL,
};
export type ElementType = keyof typeof ELEMENT_TYPES;

/** A string is a size known only at run time. */
export type Shape = (number | string)[];

export interface Subgraph {
  graph: MessageInitShape<typeof GraphProtoSchema>;
}

/** A bare number is an integer; a float is written `{ float: 1e-6 }`. */
export type Attributes = Record<string, number | number[] | string | { float: number } | Subgraph>;

/** Where a tensor's bytes lie, in a file beside the graph. */
export interface ExternalTensor {
  type: ElementType;
  dims: number[];
  file: string;
  offset: number;
  length: number;
}

/**
 * Builds an ONNX graph. Values are named by strings: every method takes and gives such names.
 * Operators outside the standard set carry their domain, as in "com.microsoft.MatMulNBits".
 */
export class Graph {
  private nodes: MessageInitShape<typeof NodeProtoSchema>[] = [];
  private named = 0;
  private readonly tensors: MessageInitShape<typeof TensorProtoSchema>[] = [];
  private readonly inputs: MessageInitShape<typeof ValueInfoProtoSchema>[] = [];
  private readonly outputs: MessageInitShape<typeof ValueInfoProtoSchema>[] = [];

  input(name: string, type: ElementType, shape: Shape): string {
    this.inputs.push(valueInfo(name, type, shape));
    return name;
  }

  /** Gives a node's result its public name, which later nodes must use. */
  output(name: string, value: string, type: ElementType, shape: Shape): string {
    const rename = (other: string): string => (other === value ? name : other);
    const maker = this.nodes.findLastIndex((node) => node.output?.includes(value));
    for (const node of this.nodes.slice(maker)) {
      node.input = node.input?.map(rename);
      node.output = node.output?.map(rename);
    }
    this.outputs.push(valueInfo(name, type, shape));
    return name;
  }

  /** A tensor stored inside the graph. `dims` of `[]` makes a scalar. A name used before gives that tensor. */
  constant(type: ElementType, data: ArrayBufferView, dims: number[], name = this.nextTensorName()): string {
    if (this.tensors.some((tensor) => tensor.name === name)) return name;
    const rawData = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
    this.tensors.push({ name, dataType: ELEMENT_TYPES[type], dims: dims.map(BigInt), rawData });
    return name;
  }

  floats(values: ArrayLike<number>, dims = [values.length], name?: string): string {
    return this.constant("float32", Float32Array.from(values), dims, name);
  }

  /** As shapes, axes and indices are given. */
  integers(values: number[], dims = [values.length]): string {
    return this.constant("int64", BigInt64Array.from(values, BigInt), dims, `[${values}]/${dims}`);
  }

  external({ type, dims, file, offset, length }: ExternalTensor): string {
    const name = this.nextTensorName();
    const place = { location: file, offset, length };
    this.tensors.push({
      name,
      dataType: ELEMENT_TYPES[type],
      dims: dims.map(BigInt),
      dataLocation: DataLocation.EXTERNAL,
      externalData: Object.entries(place).map(([key, value]) => ({ key, value: String(value) })),
    });
    return name;
  }

  /** Adds an operator with one result. An input of "" is an optional one left out. */
  node(operator: string, inputs: string[], attributes: Attributes = {}): string {
    return this.multiNode(operator, inputs, 1, attributes)[0];
  }

  multiNode(operator: string, inputs: string[], results: number, attributes: Attributes = {}): string[] {
    const dot = operator.lastIndexOf(".");
    const opType = operator.slice(dot + 1);
    const name = `${opType}_${this.named++}`;
    const output = Array.from({ length: results }, (_, index) => `${name}:${index}`);
    this.nodes.push({
      name,
      opType,
      domain: operator.slice(0, Math.max(dot, 0)),
      input: inputs,
      output,
      attribute: Object.entries(attributes).map(([key, value]) => attribute(key, value)),
    });
    return output;
  }

  /** The body of an If or a Scan, with one float32 result. `build` may use every value made before it. */
  subgraph(inputTypes: ElementType[], build: (inputs: string[]) => string): Subgraph {
    const [outer, name] = [this.nodes, `body_${this.named++}`];
    const node = (this.nodes = []);
    const input = inputTypes.map((type, index) => valueInfo(`${name}:${index}`, type));
    const result = build(input.map((each) => each.name!));
    this.nodes = outer;
    return { graph: { name, node, input, output: [valueInfo(result, "float32")] } };
  }

  /** The bytes of an .onnx file. */
  encode(): Uint8Array {
    const { nodes: node, tensors: initializer, inputs: input, outputs: output } = this;
    const model = create(ModelProtoSchema, {
      irVersion: 10n,
      producerName: "misstep",
      opsetImport: [
        { domain: "", version: 21n },
        { domain: "com.microsoft", version: 1n },
      ],
      graph: { name: "model", node, initializer, input, output },
    });
    return toBinary(ModelProtoSchema, model);
  }

  private nextTensorName(): string {
    return `tensor_${this.tensors.length}`;
  }
}

function valueInfo(
  name: string,
  type: ElementType,
  shape?: Shape,
): MessageInitShape<typeof ValueInfoProtoSchema> {
  const dim = shape?.map((size) => ({
    value:
      typeof size === "string"
        ? { case: "dimParam" as const, value: size }
        : { case: "dimValue" as const, value: BigInt(size) },
  }));
  return {
    name,
    type: { value: { case: "tensorType", value: { elemType: ELEMENT_TYPES[type], shape: dim && { dim } } } },
  };
}

function attribute(name: string, value: Attributes[string]): MessageInitShape<typeof AttributeProtoSchema> {
  if (typeof value === "number") return { name, type: AttributeType.INT, i: BigInt(value) };
  if (typeof value === "string")
    return { name, type: AttributeType.STRING, s: new TextEncoder().encode(value) };
  if (Array.isArray(value)) return { name, type: AttributeType.INTS, ints: value.map(BigInt) };
  if ("graph" in value) return { name, type: AttributeType.GRAPH, g: value.graph };
  return { name, type: AttributeType.FLOAT, f: value.float };
}
