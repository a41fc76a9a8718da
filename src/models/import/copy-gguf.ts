import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { basename } from "node:path";
import { copyFile, link } from "../../support/disk";
import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { within, type WritablePath } from "../../support/writable-path";
import type { Source } from "../checkpoint/source";
import { readBytes } from "../checkpoint/tensor";
import { requireSpace } from "../disk-space";
import type { GgufFiles } from "../gguf/choose-files";
import { findLlamaServer, installAdvice } from "../gguf/program";
import type { ModelDescription } from "../manifest";
import { readTrainedPrompt } from "../trained-prompt";
import type { ImportRequest } from "../types";
import { embeddingRefusal } from "./refuse-embedding";

/** The architecture's metadata comes before the tokenizer's, within this many bytes. */
const HEADER_BYTES = 65_536;
const POOLING_KEY = ".pooling_type";

/** Downloads and checks a GGUF model; what it gives then puts the files into a folder, unchanged. */
export async function prepareGguf(
  source: Source,
  { parts, projector, quantisation }: GgufFiles,
  { name, ...request }: ImportRequest & { name: string },
  job: Job,
): Promise<(folder: WritablePath) => Promise<ModelDescription>> {
  if (request.family && request.family !== "language")
    throw new InputError("A GGUF model can judge and generate, but a PRM needs its original checkpoint.");
  const unused = (["precision", "base", "separator", "system"] as const).find(
    (key) => request[key] !== undefined,
  );
  if (unused)
    throw new InputError(
      `--${unused} does not apply to a GGUF model, which is used as it is. To choose a quantisation, write it after the repository, as in owner/name:Q8_0.`,
    );
  if (!(await findLlamaServer())) job.onNotice?.(installAdvice());
  const paths = await source.fetch(projector ? [...parts, projector] : parts);
  const sizes = await Promise.all(paths.map(async (path) => (await stat(path)).size));
  for (const [at, path] of paths.entries())
    checkHeader(await readBytes(path, 0, Math.min(sizes[at], HEADER_BYTES)), path);
  const judgePrompt = await readTrainedPrompt(source);

  return async (folder) => {
    const hash = createHash("sha256");
    let done = 0;
    for (const [at, path] of paths.entries()) {
      const target = within(folder, basename(path));
      const copy = (): Promise<void> => requireSpace(folder, sizes[at]).then(() => copyFile(path, target));
      // The hub's cache never changes a file, so it can be shared. The user may overwrite their own.
      await (source.isLocal ? copy() : link(await realpath(path), target).catch(copy));
      for await (const piece of createReadStream(target, { highWaterMark: 2 ** 22, signal: job.signal })) {
        hash.update(piece);
        job.onProgress?.({ message: `Adding ${name}`, done: (done += piece.length), total: sum(sizes) });
      }
    }
    return {
      kind: "gguf",
      name,
      revision: fingerprint(hash.digest("hex"), JSON.stringify([judgePrompt])),
      source: source.name,
      weights: basename(parts[0]),
      projector: projector && basename(projector),
      quantisation,
      judge_prompt: judgePrompt,
    };
  };
}

function checkHeader(header: Buffer, path: string): void {
  if (header.toString("latin1", 0, 4) !== "GGUF")
    throw new InputError(
      `${path} is not a GGUF file. Download it again; in a Git clone, run \`git lfs pull\`.`,
    );
  // The key is followed by four bytes for its type, and then its value. 0 means no pooling.
  const key = header.indexOf(POOLING_KEY);
  if (key >= 0 && header[key + POOLING_KEY.length + 4] > 0) throw embeddingRefusal(basename(path));
}
