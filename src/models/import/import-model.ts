import { basename, resolve } from "node:path";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { openCheckpoint } from "../checkpoint/checkpoint";
import { checkDestination, modelFolder, saveModel, summarise } from "../store";
import type { ImportRequest, ImportResult, Precision } from "../types";
import { prepareConversion } from "./convert-checkpoint";
import { prepareGguf } from "./copy-gguf";
import { detectFamily } from "./detect-family";
import { openImportSource } from "./gguf-source";
import { isReadyExport, prepareExport } from "./ready-export";
import { refuseEmbeddingModel } from "./refuse-embedding";

/** `npm run bench -- quantisation` is the reason: int8 stays close to fp32, and int4 does not. */
export const DEFAULT_PRECISION: Precision = "int8";

/** Turns a Hugging Face checkpoint, a GGUF model or an ONNX export into a model in the store or in `request.out`. */
export async function importModel(request: ImportRequest, job: Job): Promise<ImportResult> {
  const { source, gguf } = await openImportSource(request.source.trim(), request.token, job);
  const name =
    request.name ?? (request.out ? basename(resolve(request.out)) : (gguf?.name ?? defaultName(source.name)));
  const destination = request.out ?? modelFolder(name);
  await checkDestination(destination, request.replace);
  if (!request.family) await refuseEmbeddingModel(source);

  let write: Parameters<typeof saveModel>[1];
  if (gguf) {
    write = await prepareGguf(source, gguf, { ...request, name }, job);
  } else if (isReadyExport(source)) {
    if (request.family && request.family !== "language") {
      throw new InputError(
        `${source.name} is an ONNX export of a language model. A PRM needs its original checkpoint.`,
      );
    }
    write = await prepareExport(source, { name, precision: request.precision }, job);
  } else {
    const checkpoint = await openCheckpoint(source, request, job);
    const family = request.family ?? detectFamily(checkpoint);
    if (Array.isArray(family)) return { askFamily: family };
    if (request.separator !== undefined && (family !== "trl" || request.separator === "")) {
      throw new InputError("A separator applies only to the family trl, and cannot be empty.");
    }
    const { precision = DEFAULT_PRECISION, separator, system } = request;
    write = await prepareConversion(checkpoint, { name, family, precision, separator, system }, job);
  }
  return { model: summarise(await saveModel(destination, write, request)) };
}

/** The last part of the folder or id; for a snapshot in the hub's cache, the repository's name and not the commit's. */
function defaultName(source: string): string {
  return /models--[^\\/]+--([^\\/]+)[\\/]snapshots[\\/][^\\/]+$/.exec(source)?.[1] ?? basename(source);
}
