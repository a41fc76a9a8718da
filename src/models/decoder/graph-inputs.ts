import { closeSync, readSync } from "node:fs";
import { join } from "node:path";
import { openToReadSync } from "../../support/disk";
import { RunError } from "../../support/errors";
import { BYTES_PER_VALUE, toFloats } from "../checkpoint/tensor";
import type { ImportedSpec } from "../manifest";
import type { Runtime, Tensor } from "../runtime";
import { fillImageRows, Positions } from "../vision/image-tokens";
import type { KvCache } from "./caches/cache";
import { embeddingsFile } from "./files";

/** Makes the inputs, other than the cache, of the graph that decoder-graph.ts describes. */
export class GraphInputs {
  private readonly files: number[];
  private readonly positions = new WeakMap<KvCache, Positions>();

  constructor(
    private readonly runtime: Runtime,
    folder: string,
    private readonly spec: ImportedSpec,
  ) {
    const length = Math.ceil(spec.embeddings.rows / spec.embeddings.rows_per_file);
    this.files = Array.from({ length }, (_, index) => openToReadSync(join(folder, embeddingsFile(index))));
  }

  for(tokens: number[], cache: KvCache, reads: number[]): Record<string, Tensor> {
    if (!this.positions.has(cache)) this.positions.set(cache, new Positions());
    const positions = this.positions.get(cache)!.of(tokens, cache.length);
    const matrix = (values: Float32Array): Tensor =>
      new this.runtime.Tensor(values, [tokens.length, values.length / tokens.length]);
    const inputs: Record<string, Tensor> = {
      embeddings: matrix(fillImageRows(this.embeddings(tokens), tokens, 0)),
      cos: matrix(this.angles(positions, Math.cos)),
      sin: matrix(this.angles(positions, Math.sin)),
      reads: new this.runtime.Tensor("int64", reads),
    };
    for (let tap = 1; tap <= (this.spec.vision?.taps ?? 0); tap++)
      inputs[`tap.${tap}`] = matrix(fillImageRows(new Float32Array(inputs.embeddings.size), tokens, tap));
    return inputs;
  }

  dispose(): void {
    for (const file of this.files.splice(0)) closeSync(file);
  }

  private embeddings(tokens: number[]): Float32Array {
    const { type, rows, rows_per_file: perFile } = this.spec.embeddings;
    const rowBytes = this.spec.hidden_size * BYTES_PER_VALUE[type];
    const bytes = new Uint8Array(tokens.length * rowBytes);
    for (const [index, token] of tokens.entries()) {
      if (token < 0) continue;
      if (!(token < rows))
        throw new RunError(`The tokenizer gave token ${token}, but the model knows only ${rows} tokens.`);
      readSync(
        this.files[Math.floor(token / perFile)],
        bytes,
        index * rowBytes,
        rowBytes,
        (token % perFile) * rowBytes,
      );
    }
    return toFloats(bytes, type);
  }

  private angles(positions: number[][], wave: (angle: number) => number): Float32Array {
    const { frequencies, amplitude, axes } = this.spec.rope;
    const values = new Float32Array(positions.length * frequencies.length);
    let at = 0;
    for (const position of positions) {
      for (let pair = 0; pair < frequencies.length; pair++) {
        // Rounded as transformers rounds it, since that is what the model was trained with.
        const angle = Math.fround(position[axes?.[pair] ?? 0] * frequencies[pair]);
        // A pair of frequency 0 is not rotary at all.
        values[at++] = (frequencies[pair] ? amplitude : 1) * wave(angle);
      }
    }
    return values;
  }
}
