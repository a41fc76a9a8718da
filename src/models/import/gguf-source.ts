import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import type { Job } from "../../support/job";
import { localPath, openSource } from "../checkpoint/checkpoint";
import { folderSource, type Source } from "../checkpoint/source";
import { chooseFiles, type GgufFiles, isGguf } from "../gguf/choose-files";

const WITH_QUANTISATION = /^(.{2,}):([\w.-]+)$/;
const FILE_ON_THE_HUB = /\/(?:blob|resolve)\/.*\/([^/?#]+\.gguf)(?:[?#].*)?$/i;

/** Opens what the user named, which may also be a GGUF file or `repository:quantisation`. */
export async function openImportSource(
  given: string,
  token: string | undefined,
  job: Job,
): Promise<{ source: Source; gguf?: GgufFiles }> {
  const path = localPath(given);
  if (isGguf(path) && (await stat(path).catch(() => null))?.isFile()) {
    const source = await folderSource(dirname(path));
    // A projector that happens to lie beside the file may be another model's.
    return { source, gguf: { ...chooseFiles(source, basename(path)), projector: undefined } };
  }
  const [, name = given, wanted = FILE_ON_THE_HUB.exec(given)?.[1]] =
    (existsSync(path) ? null : WITH_QUANTISATION.exec(given)) ?? [];
  const source = await openSource(name, token, job);
  const hasOtherWeights = source.files.some((file) => /\.(?:safetensors|bin|onnx)$/.test(file));
  const takesGguf = wanted !== undefined || (source.files.some(isGguf) && !hasOtherWeights);
  return { source, gguf: takesGguf ? chooseFiles(source, wanted) : undefined };
}
