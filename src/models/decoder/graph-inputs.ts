import { closeSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../support/errors";
import { BYTES_PER_VALUE, toFloats } from "../checkpoint/tensor";
import type { ImportedSpec } from "../manifest";
import type { Runtime, Tensor } from "../runtime";
import { embeddingsFile } from "./files";

/** Makes the inputs, other than the cache, of the graph that decoder-graph.ts describes. */
export class GraphInputs {
  private readonly files: number[];

  constructor(
    private readonly runtime: Runtime,
    folder: string,
    private readonly spec: ImportedSpec,
  ) {
    const length = Math.ceil(spec.embeddings.rows / spec.embeddings.rows_per_file);
    this.files = Array.from({ length }, (_, index) => openSync(join(folder, embeddingsFile(index)), "r"));
  }

  for(tokens: number[], past: number, reads: number[]): Record<string, Tensor> {
    const matrix = (values: Float32Array): Tensor =>
      new this.runtime.Tensor(values, [tokens.length, values.length / tokens.length]);
    return {
      embeddings: matrix(this.embeddings(tokens)),
      cos: matrix(this.angles(past, tokens.length, Math.cos)),
      sin: matrix(this.angles(past, tokens.length, Math.sin)),
      reads: new this.runtime.Tensor("int64", reads),
    };
  }

  dispose(): void {
    for (const file of this.files.splice(0)) closeSync(file);
  }

  private embeddings(tokens: number[]): Float32Array {
    const { type, rows, rows_per_file: perFile } = this.spec.embeddings;
    const rowBytes = this.spec.hidden_size * BYTES_PER_VALUE[type];
    const bytes = new Uint8Array(tokens.length * rowBytes);
    for (const [index, token] of tokens.entries()) {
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

  private angles(past: number, count: number, wave: (angle: number) => number): Float32Array {
    const { frequencies, amplitude } = this.spec.rope;
    const values = new Float32Array(count * frequencies.length);
    for (let position = past, at = 0; position < past + count; position++) {
      // Rounded as transformers rounds it, since that is what the model was trained with.
      for (const frequency of frequencies) values[at++] = amplitude * wave(Math.fround(position * frequency));
    }
    return values;
  }
}
