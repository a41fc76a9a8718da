import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../../support/atomic-file";
import { openToWrite } from "../../support/disk";
import { checkpoint, type Job } from "../../support/job";
import { within } from "../../support/writable-path";
import { guardOutput } from "../../support/write-guard";
import { readBytes } from "../checkpoint/tensor";
import { GPU_FOLDER } from "../decoder/files";
import type { Linear } from "./network";
import { transposeInto } from "./quantise";

interface Matrix {
  file: string;
  offset: number;
  length: number;
  rows: number;
}

const COLUMNS_AT_ONCE = 512;

/**
 * The CPU wants int8 weights signed and column by column, GPUs unsigned and row by row. Most machines need only
 * one of the two, so the second copy is made when a GPU first opens the model, at the same offsets.
 */
export async function prepareGpuWeights(folder: string, layers: Linear[], job: Job): Promise<void> {
  const destination = join(folder, GPU_FOLDER);
  if (existsSync(destination)) return;
  const matrices = layers
    .filter(({ precision }) => precision === "int8")
    .map(({ weights, rows }) => ({ ...weights, rows }));
  if (matrices.length === 0) return;
  await writeAtomically(await guardOutput({ path: destination, kind: "folder" }), async (temporary) => {
    await mkdir(temporary);
    for (const [done, matrix] of matrices.entries()) {
      job.onProgress?.({ message: "Preparing the weights for the GPU", done, total: matrices.length });
      const bytes = await reorder(join(folder, matrix.file), matrix, job);
      const path = within(temporary, matrix.file);
      const file = await openToWrite(path, existsSync(path) ? "r+" : "w");
      try {
        for (let at = 0; at < bytes.length;) {
          at += (await file.write(bytes, at, bytes.length - at, matrix.offset + at)).bytesWritten;
        }
        await file.datasync();
      } finally {
        await file.close();
      }
    }
  }).catch((error: unknown) => {
    // Another process may have got there first.
    if (!existsSync(destination)) throw error;
  });
}

async function reorder(path: string, { offset, length, rows }: Matrix, job: Job): Promise<Uint8Array> {
  const reordered = new Uint8Array(length);
  for (let column = 0; column * rows < length; column += COLUMNS_AT_ONCE) {
    await checkpoint(job);
    const bytes = await readBytes(
      path,
      offset + column * rows,
      Math.min(COLUMNS_AT_ONCE * rows, length - column * rows),
    );
    for (let at = 0; at < bytes.length; at++) bytes[at] ^= 0x80;
    transposeInto(reordered, column, bytes, rows);
  }
  return reordered;
}
