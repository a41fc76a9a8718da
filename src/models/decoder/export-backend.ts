import { join } from "node:path";
import { InputError } from "../../support/errors";
import { toFloats } from "../checkpoint/tensor";
import type { ExportSpec } from "../manifest";
import { loadRuntime, type Tensor } from "../runtime";
import { type Backend, finiteRows } from "./backend";
import { cacheNames } from "./caches/cache";
import { cacheTypeOf, exportCaches, presentNames } from "./caches/export-cache";
import { openOn, type Seat } from "./devices";
import { deviceFault } from "./faults";

/** Such a graph may give every token's logits, at 0.6 MB each. */
const CHUNK = { cpu: 64, gpu: 128 };

/** Runs a ready export in the onnx-community layout. It gives logits, and has no hidden states to offer. */
export async function openExportBackend(folder: string, spec: ExportSpec, seat: Seat): Promise<Backend> {
  const { Tensor } = await loadRuntime();
  const session = await openOn(seat, join(folder, spec.graph), {
    keepOnDevice: presentNames(spec),
    isTokenByToken: true,
  });
  const tokenInputs = (tokens: number[], past: number, kept: number): Record<string, Tensor> => ({
    input_ids: new Tensor("int64", tokens, [1, tokens.length]),
    attention_mask: new Tensor(new BigInt64Array(past + tokens.length).fill(1n), [1, past + tokens.length]),
    position_ids: new Tensor(
      "int64",
      tokens.map((_, at) => past + at),
      [1, tokens.length],
    ),
    num_logits_to_keep: new Tensor("int64", [kept], []),
  });
  const cacheInputs = cacheNames(spec.layers).map((name) => `past_key_values.${name}`);
  const known = [...Object.keys(tokenInputs([0], 0, 1)), ...cacheInputs];
  const unknown = session.inputNames.find((name) => !known.includes(name));
  const missing = cacheInputs.find((name) => !session.inputNames.includes(name));
  if (unknown || missing) {
    await session.release();
    throw new Error(unknown ? `it needs the input "${unknown}"` : `it lacks the input "${missing}"`);
  }
  const caches = await exportCaches(spec, cacheTypeOf(session), seat);

  return {
    chunkSize: () => (seat.device === "cpu" ? CHUNK.cpu : CHUNK.gpu),
    newCache: caches.create,

    async run(cache, tokens, reads) {
      const offered = {
        ...tokenInputs(tokens, cache.length, tokens.length - (reads[0] ?? tokens.length - 1)),
        ...(await cache.bind(tokens.length)).inputs,
      };
      const outputs = await session.run(
        Object.fromEntries(session.inputNames.map((name) => [name, offered[name]])),
      );
      cache.extend(outputs, tokens.length);
      const { data, type, dims } = outputs.logits;
      const rows = finiteRows(
        toFloats(data as ArrayBufferView, type === "float16" ? type : "float32"),
        dims[2],
      );
      return reads.map((read) => rows[rows.length - tokens.length + read]);
    },

    async dispose() {
      await Promise.all([session.release(), caches.dispose?.()]);
    },
  };
}

/** Runs an export once, so that one which we cannot drive is refused as it is added and not when it is needed. */
export async function checkExport(folder: string, spec: ExportSpec, name: string): Promise<void> {
  let backend: Backend | undefined;
  try {
    backend = await openExportBackend(folder, spec, { device: "cpu" });
    await backend.run(backend.newCache(), [0], [0]);
  } catch (error) {
    throw new InputError(`${name} is not an ONNX export that Misstep can run: ${deviceFault(error)}.`, {
      cause: error,
    });
  } finally {
    await backend?.dispose();
  }
}
