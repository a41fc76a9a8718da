import type { VisionSpec } from "../vision/spec";
import { Graph } from "./graph";
import { project, reshape, type Target } from "./linear";
import type { Linear, Tower } from "./network";

type Norm = Tower["blocks"][number]["attentionNorm"];
/** From queries, keys and values to what each patch attends to, all as [patches, width]. */
type Attend = (parts: string[]) => string;

const EPSILON = { epsilon: { float: 1e-6 } };

/**
 * The graph from one image's `patches` to `layer.0`, its tokens' embeddings, and a further `layer.N` for each tap.
 * vision/tower-inputs.ts makes its other inputs.
 */
export function towerGraph(spec: VisionSpec, tower: Tower, target: Target): Uint8Array {
  const graph = new Graph();
  const width = tower.patch.rows;
  const linear = (input: string, layer: Linear): string => project(graph, target, input, [layer])[0];
  const angles = ["cos", "sin"].map((name) =>
    graph.input(name, "float32", ["patches", width / tower.heads / 2]),
  );
  const turn = (value: string): string =>
    graph.node("com.microsoft.RotaryEmbedding", [
      reshape(graph, value, [1, -1, width]),
      graph.integers([0]),
      ...angles,
    ]);
  const overAll = (target === "cpu" ? fusedAttention : headByHead)(graph, tower);
  const inWindows = tower.window ? windowAttention(graph, tower, (tower.window * spec.merge) ** 2) : overAll;

  let residual = linear(graph.input("patches", "float32", ["patches", tower.patch.columns]), tower.patch);
  if (tower.positions)
    residual = graph.node("Add", [residual, learnedPositions(graph, graph.external(tower.positions))]);
  const results = tower.blocks.map((block) => {
    const [query, key, value] = project(
      graph,
      target,
      normalise(graph, residual, block.attentionNorm),
      block.attentionIn,
    );
    const turned = [query, key].map((part) => reshape(graph, turn(part), [-1, width]));
    const attended = (block.isWindowed ? inWindows : overAll)([...turned, value]);
    residual = graph.node("Add", [residual, linear(attended, block.attentionOut)]);
    const [first, up] = project(
      graph,
      target,
      normalise(graph, residual, block.feedForwardNorm),
      block.feedForwardIn,
    );
    const active = activate(graph, first, tower.activation);
    return (residual = graph.node("Add", [
      residual,
      linear(up ? graph.node("Mul", [active, up]) : active, block.feedForwardOut),
    ]));
  });

  for (const [index, { after, norm, hidden, out }] of tower.mergers.entries()) {
    // A norm is of each patch, or of a token's patches together.
    const normed = normalise(graph, reshape(graph, results[after], [-1, norm.weight.dims[0]]), norm);
    const active = activate(graph, linear(reshape(graph, normed, [-1, hidden.columns]), hidden), "gelu");
    graph.output(`layer.${index}`, linear(active, out), "float32", ["tokens", out.rows]);
  }
  return graph.encode();
}

function normalise(graph: Graph, value: string, { weight, bias }: Norm): string {
  if (!bias) return graph.node("SimplifiedLayerNormalization", [value, graph.external(weight)], EPSILON);
  return graph.node("LayerNormalization", [value, graph.external(weight), graph.external(bias)], EPSILON);
}

function activate(graph: Graph, value: string, kind: Tower["activation"]): string {
  if (kind === "silu" || kind === "quick_gelu")
    return graph.node("com.microsoft.QuickGelu", [value], { alpha: { float: kind === "silu" ? 1 : 1.702 } });
  return graph.node(kind === "gelu" ? "com.microsoft.Gelu" : "com.microsoft.FastGelu", [value]);
}

/** Each patch mixes the four nearest rows of the table. */
function learnedPositions(graph: Graph, table: string): string {
  const rows = graph.node("Gather", [table, graph.input("corners", "int64", ["patches", 4])]);
  const mixed = graph.node("MatMul", [graph.input("shares", "float32", ["patches", 1, 4]), rows]);
  return graph.node("Squeeze", [mixed, graph.integers([1])]);
}

/** On a CPU the runtime's own attention works in tiles, and never holds all the scores. */
function fusedAttention(graph: Graph, { heads, patch: { rows: width } }: Tower): Attend {
  return (parts) => {
    const batched = parts.map((part) => reshape(graph, part, [1, -1, width]));
    return reshape(graph, graph.node("com.microsoft.MultiHeadAttention", batched, { num_heads: heads }), [
      -1,
      width,
    ]);
  };
}

/** WebGPU's Split binds all its outputs in one shader, and a shader is sure of only 8 buffers. */
const WIDEST_SPLIT = 4;

/** Cuts a matrix into `pieces` of `width` columns each, in stages if they are many. */
function splitColumns(graph: Graph, matrix: string, pieces: number, width: number): string[] {
  if (pieces === 1) return [matrix];
  const most = Math.ceil(pieces / WIDEST_SPLIT);
  const groups = Array.from({ length: Math.ceil(pieces / most) }, (_, at) =>
    Math.min(most, pieces - at * most),
  );
  const sizes = graph.integers(groups.map((group) => group * width));
  return graph
    .multiNode("Split", [matrix, sizes], groups.length, { axis: 1 })
    .flatMap((part, at) => splitColumns(graph, part, groups[at], width));
}

/** One head's scores fit the smallest buffer that WebGPU guarantees, and plain operators are right on any driver. */
function headByHead(graph: Graph, { heads, patch: { rows: width } }: Tower): Attend {
  return (parts) => {
    const [queries, keys, values] = parts.map((part) => splitColumns(graph, part, heads, width / heads));
    const mixed = queries.map((query, head) => {
      const scores = graph.node("Gemm", [query, keys[head]], {
        transB: 1,
        alpha: { float: (width / heads) ** -0.5 },
      });
      return graph.node("MatMul", [graph.node("Softmax", [scores]), values[head]]);
    });
    return graph.node("Concat", mixed, { axis: 1 });
  };
}

/** `members` lists the patches of each window, filled up at the image's edges with ones that `outside` hides. */
function windowAttention(graph: Graph, { heads, patch: { rows: width } }: Tower, patches: number): Attend {
  const members = graph.input("members", "int64", ["windows", patches]);
  const outside = graph.input("outside", "float32", ["windows", 1, 1, patches]);
  const seats = graph.input("seats", "int64", ["patches"]);
  const scale = graph.floats([(width / heads) ** -0.5], []);
  const byHead = (part: string, perm: number[]): string =>
    graph.node(
      "Transpose",
      [reshape(graph, graph.node("Gather", [part, members]), [-1, patches, heads, width / heads])],
      { perm },
    );
  return ([query, key, value]) => {
    const products = graph.node("MatMul", [byHead(query, [0, 2, 1, 3]), byHead(key, [0, 2, 3, 1])]);
    const shares = graph.node("Softmax", [
      graph.node("Add", [graph.node("Mul", [products, scale]), outside]),
    ]);
    const mixed = graph.node("Transpose", [graph.node("MatMul", [shares, byHead(value, [0, 2, 1, 3])])], {
      perm: [0, 2, 1, 3],
    });
    return graph.node("Gather", [reshape(graph, mixed, [-1, width]), seats]);
  };
}
