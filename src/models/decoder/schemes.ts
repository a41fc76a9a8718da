import type { ImportedSpec } from "../manifest";
import type { Attend, FloatCache } from "../onnx/attention/attention";
import { byteAttention } from "../onnx/attention/bytes";
import { fusedAttention } from "../onnx/attention/fused";
import { halfKeyAttention } from "../onnx/attention/half-keys";
import { plainAttention } from "../onnx/attention/plain";
import { slottedCache } from "../onnx/attention/slots";
import type { Graph } from "../onnx/graph";
import { GPU_BUFFER_BYTES } from "../onnx/linear";
import { loadRuntime } from "../runtime";
import type { Device } from "../types";
import type { Caches } from "./caches/cache";
import { HostCache } from "./caches/host-cache";
import { residentCaches, roomFor } from "./caches/resident-cache";
import { SlottedCache } from "./caches/slotted-cache";
import type { Seat } from "./devices";

/** One way to attend, with the cache that goes with it. */
export interface Scheme {
  /** As `doctor` shows it. */
  name: string;
  cache: FloatCache | "uint8";
  /** Whether queries and keys are evened out before they are rounded (see balance.ts). */
  isBalanced: boolean;
  /** The largest product (see balance.ts) that its rounding bears. A layer beyond it is `wide`: it keeps more bits. */
  mostProduct(spec: ImportedSpec): number;
  attention(graph: Graph, spec: ImportedSpec, wide: boolean[], saturates: boolean): Attend;
  openCaches(spec: ImportedSpec, seat: Seat, wide: boolean[]): Promise<Caches>;
  /** The most tokens in a chunk that ends at `total`, by the memory that attention needs. */
  mostTokens(spec: ImportedSpec, total: number, left: number): number;
}

/** About what a processor's last cache holds, three times over. */
const CPU_SCORE_BYTES = 12e6;
/** From this many tokens on, WebGPU's attention takes its tiled kernel, which some drivers get wrong. */
const TILED_FROM = 32;
/** The other kernel keeps a partial result for each stretch of so many keys. */
const STRETCH = 64;
/** A sixteenth of float16's range, since real input goes beyond the sample. */
const MOST_HALF_PRODUCT = 4096;
/** For each channel of a head. Rounding to bytes then moves a score by about 0.1. */
const MOST_BYTE_PRODUCT = 12;

function onCpu(keys: "uint8" | "float16"): Scheme {
  const hasHalfKeys = (wide: boolean[], layer: number): boolean => keys === "float16" || wide[layer];
  return {
    name: keys === "uint8" ? "8-bit attention and cache" : "float16 keys and 8-bit values",
    cache: keys,
    isBalanced: keys === "uint8",
    mostProduct: ({ head_size }) => MOST_BYTE_PRODUCT * head_size,
    attention(graph, spec, wide, saturates) {
      const slots = slottedCache(graph, spec);
      const [halves, bytes] = [
        halfKeyAttention(graph, spec, slots),
        byteAttention(graph, spec, slots, saturates),
      ];
      return (layer, joined) => (hasHalfKeys(wide, layer) ? halves : bytes)(layer, joined);
    },
    async openCaches(spec, _, wide) {
      const runtime = await loadRuntime();
      return { create: () => new SlottedCache(runtime, spec, (layer) => hasHalfKeys(wide, layer)) };
    },
    mostTokens: ({ heads, kv_heads }, total) =>
      Math.max(CPU_SCORE_BYTES / (4 * (heads / kv_heads) * total), 32),
  };
}

function inMainMemory(attention: "plain" | "fused", cache: FloatCache): Scheme {
  return {
    name: `${attention} attention, ${cache} cache in main memory`,
    cache,
    isBalanced: cache === "float16",
    // The sums are in float32, in CUDA's fused attention too.
    mostProduct: () => Infinity,
    attention: (graph, spec) =>
      attention === "plain"
        ? plainAttention(graph, spec, cache)
        : fusedAttention(graph, spec, () => cache, false),
    async openCaches(spec) {
      const runtime = await loadRuntime();
      return { create: () => new HostCache(runtime, spec, cache, attention) };
    },
    mostTokens: ({ heads }, total) =>
      attention === "plain" ? GPU_BUFFER_BYTES / (4 * heads * total) : Infinity,
  };
}

function onDevice(cache: FloatCache, isTiled: boolean): Scheme {
  const typesOf = (wide: boolean[]): FloatCache[] => wide.map((isWide) => (isWide ? "float32" : cache));
  return {
    name: `fused attention${isTiled ? "" : " in short chunks"}, ${cache} cache on the GPU`,
    cache,
    isBalanced: cache === "float16",
    mostProduct: () => MOST_HALF_PRODUCT,
    attention: (graph, spec, wide) => fusedAttention(graph, spec, (layer) => typesOf(wide)[layer], true),
    openCaches: (spec, seat, wide) => residentCaches(spec, typesOf(wide), seat),
    mostTokens(spec, total, left) {
      // As for float32, which any layer may have.
      const perToken = 4 * spec.heads * roomFor(total, spec, cache);
      // With a window the runtime may write out all the scores.
      const tiled = spec.window ? GPU_BUFFER_BYTES / perToken : Infinity;
      if (isTiled && left >= TILED_FROM && tiled >= 2 * TILED_FROM) return tiled;
      return Math.min((GPU_BUFFER_BYTES * STRETCH) / (perToken * spec.head_size), tiled, TILED_FROM - 1);
    },
  };
}

/** It rounds nothing, and every other scheme is held against it. */
export const EXACT = inMainMemory("plain", "float32");

/** Best first. Only WebGPU lets Node hold a buffer on the device, and CUDA's fused attention has no float32. */
const SCHEMES: Record<Device, Scheme[]> = {
  cpu: [onCpu("uint8")],
  webgpu: [
    onDevice("float16", true),
    onDevice("float16", false),
    onDevice("float32", true),
    onDevice("float32", false),
  ],
  cuda: [inMainMemory("fused", "float16"), inMainMemory("plain", "float16"), EXACT],
  dml: [inMainMemory("plain", "float16"), EXACT],
};

/** A model at fp32 was imported to be exact, so its cache is too. */
export function schemesFor(device: Device, precision: string): Scheme[] {
  const fitting = SCHEMES[device].filter(({ cache }) => precision !== "fp32" || cache === "float32");
  return fitting.length > 0 ? fitting : [EXACT];
}

/** A quantised PRM of format version 1 keeps the rounding, and so the scores, that it had. */
export function cpuScheme(precision: string, keepsScores: boolean): Scheme {
  return keepsScores && precision !== "fp32" ? onCpu("float16") : schemesFor("cpu", precision)[0];
}
