import type { ImportedSpec } from "../manifest";
import type { Graph } from "./graph";
import { flip, project, reshape, scalar, type Target } from "./linear";
import type { RecurrentLayer } from "./network";

type Recurrent = NonNullable<ImportedSpec["recurrent"]>;

/** What the reference adds to a sum of squares. */
const LENGTH_EPSILON = 1e-6;

/** What each such layer remembers: its convolution's last inputs, and a matrix for each head. */
export function stateShapes(shape: Recurrent): Record<"window" | "matrix", number[]> {
  const { key_heads, value_heads, key_size, value_size, convolution_width } = shape;
  return {
    window: [1, 2 * key_heads * key_size + value_heads * value_size, convolution_width - 1],
    matrix: [1, value_heads, key_size, value_size],
  };
}

interface Builder {
  graph: Graph;
  target: Target;
  shape: Recurrent;
  epsilon: number;
}

/**
 * Gated DeltaNet, from [tokens, hidden size] to [tokens, value heads × size]. Its state comes in as `before.*` and
 * goes out as `after.*` (see recurrent-cache.ts).
 */
export function deltaNet(
  { graph, target, shape, epsilon }: Builder,
  index: number,
  layer: RecurrentLayer,
  input: string,
): string {
  const { key_heads, value_heads, key_size, value_size } = shape;
  const [keys, values] = [key_heads * key_size, value_heads * value_size];
  const shapes = stateShapes(shape);
  const withState = (part: keyof typeof shapes, run: (state: string) => string[]): string => {
    const [result, state] = run(graph.input(`before.${index}.${part}`, "float32", shapes[part]));
    graph.output(`after.${index}.${part}`, state, "float32", shapes[part]);
    return result;
  };
  const batched = (value: string, width: number): string => reshape(graph, value, [1, -1, width]);
  const normalise = (value: string, size: number, scale: string, float: number): string =>
    graph.node("SimplifiedLayerNormalization", [reshape(graph, value, [-1, size]), scale], {
      epsilon: { float },
    });

  const [projected, gate] = project(graph, target, input, layer.attentionIn);
  const convolved = withState("window", (state) =>
    graph.multiNode(
      "com.microsoft.CausalConvWithState",
      [flip(graph, batched(projected, 2 * keys + values)), graph.external(layer.convolution), "", state],
      2,
      { activation: "silu" },
    ),
  );
  const [query, key, value] = graph.multiNode(
    "Split",
    [flip(graph, convolved), graph.integers([keys, keys, values])],
    3,
    { axis: 2 },
  );
  const toUnit = graph.floats(
    new Float32Array(key_size).fill(key_size ** -0.5),
    [key_size],
    "to_unit_length",
  );
  const units = [query, key].map((part) =>
    batched(normalise(part, key_size, toUnit, LENGTH_EPSILON / key_size), keys),
  );

  const [strength, pace] = project(graph, target, input, layer.controls);
  const decay = graph.node("Mul", [softplus(graph, pace), graph.external(layer.decayRates)]);
  const controls = [decay, graph.node("Sigmoid", [strength])].map((part) => batched(part, value_heads));
  const mixed = withState("matrix", (state) =>
    graph.multiNode("com.microsoft.LinearAttention", [...units, value, state, ...controls], 2, {
      q_num_heads: key_heads,
      kv_num_heads: value_heads,
      update_rule: "gated_delta",
      scale: { float: key_size ** -0.5 },
    }),
  );
  const normed = reshape(graph, normalise(mixed, value_size, graph.external(layer.outputNorm), epsilon), [
    -1,
    values,
  ]);
  return graph.node("Mul", [normed, graph.node("com.microsoft.QuickGelu", [gate], { alpha: { float: 1 } })]);
}

/** Spelled out so that it cannot overflow, in operators that every device has. */
function softplus(graph: Graph, value: string): string {
  const small = graph.node("Exp", [graph.node("Neg", [graph.node("Abs", [value])])]);
  const rest = graph.node("Log", [graph.node("Add", [small, scalar(graph, 1)])]);
  return graph.node("Add", [graph.node("Relu", [value]), rest]);
}
