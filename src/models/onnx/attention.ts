import type { Architecture } from "../checkpoint/architecture";
import { ELEMENT_TYPES, type ElementType, type Graph } from "./graph";
import { quantiseRows, reshape, type Target } from "./linear";

/** From a chunk's query, key and value, each [tokens, heads, size], to what its tokens attend to, side by side. */
export type Attend = (layer: number, query: string, key: string, value: string) => string;

export interface CacheUse {
  /** Beside quantised weights the cache is rounded too. */
  isQuantised: boolean;
  /** A model that writes reads its whole cache for each token, so it needs speed; one that scores can save memory. */
  writes: boolean;
}

/** The two products of attention, each over the whole cache, to which they add the chunk. */
interface Products {
  scores(layer: number, query: string, key: string): string;
  mix(layer: number, shares: string, value: string): string;
}

/**
 * Attention is spelled out, because GroupQueryAttention copies the whole cache twice for every token, and CUDA has
 * it only in float16. The heads that share a key and a value are stacked, so the cache is read once for all of them.
 */
export function attention(
  graph: Graph,
  shape: Architecture,
  mask: string,
  target: Target,
  use: CacheUse,
): Attend {
  const { heads, kvHeads, headSize } = shape;
  const products = target === "cpu" ? hostProducts(graph, shape, use) : deviceProducts(graph, shape);
  const shapeOf = (first: number[], start: number): string =>
    graph.node("Concat", [graph.integers(first), graph.node("Shape", [mask], { start })], { axis: 0 });
  const [byHead, byGroup] = [shapeOf([heads], 0), shapeOf([kvHeads, -1], 1)];
  return (layer, query, key, value) => {
    const scores = products.scores(
      layer,
      reshape(graph, swapAxes(graph, query), [kvHeads, -1, headSize]),
      key,
    );
    const shares = graph.node("Softmax", [
      graph.node("Add", [graph.node("Reshape", [scores, byHead]), mask]),
    ]);
    const mixed = products.mix(layer, graph.node("Reshape", [shares, byGroup]), value);
    return reshape(graph, swapAxes(graph, reshape(graph, mixed, [heads, -1, headSize])), [
      -1,
      heads * headSize,
    ]);
  };
}

function swapAxes(graph: Graph, value: string): string {
  return graph.node("Transpose", [value], { perm: [1, 0, 2] });
}

/**
 * On the CPU every output is copied, so only the chunk's own rows come out, as `new.*`. The `past.*` inputs run
 * token by token, so the caller can add to them and cut them for free. They start with one blank token, which the
 * mask hides, because the strided product crashes on an empty matrix.
 */
function hostProducts(
  graph: Graph,
  { kvHeads, headSize }: Architecture,
  { isQuantised, writes }: CacheUse,
): Products {
  /** Gives the past and the chunk. Joining them copies the whole cache, which is too dear for a single token. */
  const remember = (
    name: string,
    fresh: string,
    type: ElementType,
    rowShape = [kvHeads, headSize],
  ): string[] => {
    const parts = [
      graph.input(`past.${name}`, type, ["past", ...rowShape]),
      graph.output(`new.${name}`, fresh, type, ["tokens", ...rowShape]),
    ];
    return writes ? parts : [graph.node("Concat", parts, { axis: 0 })];
  };
  const whole = (name: string, fresh: string): string[] => remember(name, fresh, "float32");
  const inHalves = (name: string, fresh: string): string[] =>
    remember(name, graph.node("Cast", [fresh], { to: ELEMENT_TYPES.float16 }), "float16").map((part) =>
      graph.node("Cast", [part], { to: ELEMENT_TYPES.float32 }),
    );
  const inBytes = (name: string, fresh: string): string[] => {
    const { codes, step, largest } = quantiseRows(graph, fresh, "int8");
    const [scales] = remember(`${name}_scale`, graph.node("Mul", [largest, step]), "float32", [kvHeads, 1]);
    const [all] = remember(name, codes, "int8");
    const rows = graph.node(
      "DequantizeLinear",
      [reshape(graph, all, [-1, headSize]), reshape(graph, scales, [-1])],
      { axis: 0 },
    );
    return [reshape(graph, rows, [-1, kvHeads, headSize])];
  };
  // Keys have outliers that eight bits would not bear. Values bear them, but take longer to read back.
  const keys = isQuantised ? inHalves : whole;
  const values = isQuantised && !writes ? inBytes : keys;
  const multiply = (left: string, cached: string, transB: number, scale: number): string =>
    graph.node("com.microsoft.FusedMatMul", [left, cached], {
      transB,
      transBatchB: 1,
      alpha: { float: scale },
    });
  let lengths: string | undefined;

  return {
    scores(layer, query, key) {
      const parts = keys(`${layer}.key`, key).map((part) => multiply(query, part, 1, headSize ** -0.5));
      return writes ? graph.node("Concat", parts, { axis: 2 }) : parts[0];
    },
    mix(layer, shares, value) {
      const parts = values(`${layer}.value`, value);
      if (!writes) return multiply(shares, parts[0], 0, 1);
      lengths ??= graph.node(
        "Concat",
        parts.map((part) => graph.node("Shape", [part], { end: 1 })),
        { axis: 0 },
      );
      const split = graph.multiNode("Split", [shares, lengths], 2, { axis: 2 });
      return graph.node(
        "Add",
        parts.map((part, index) => multiply(split[index], part, 0, 1)),
      );
    },
  };
}

/** On a GPU the cache goes in and comes out whole, under the names that ready exports use, so that it can stay there. */
function deviceProducts(graph: Graph, { kvHeads, headSize }: Architecture): Products {
  const remember = (name: string, fresh: string): string => {
    const past = graph.input(`past_key_values.${name}`, "float32", [1, kvHeads, "past", headSize]);
    const rows = reshape(graph, swapAxes(graph, fresh), [1, kvHeads, -1, headSize]);
    const all = graph.node("Concat", [past, rows], { axis: 2 });
    return graph.output(`present.${name}`, all, "float32", [1, kvHeads, "total", headSize]);
  };
  return {
    scores(layer, query, key) {
      const scaled = graph.node("Mul", [query, graph.floats([headSize ** -0.5], [], "attention_scale")]);
      const keys = graph.node("Transpose", [remember(`${layer}.key`, key)], { perm: [0, 1, 3, 2] });
      return graph.node("MatMul", [scaled, keys]);
    },
    mix: (layer, shares, value) => graph.node("MatMul", [shares, remember(`${layer}.value`, value)]),
  };
}
