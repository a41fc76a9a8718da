import { join } from "node:path";
import { HEAD_GRAPH, HEAD_GROUP } from "../../models/decoder/files";
import { resolveModel, saveModel, type StoredModel } from "../../models/store";
import { copyFile, link, writeFile } from "../../support/disk";
import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import { within } from "../../support/writable-path";
import type { FirstErrorRule } from "../types";
import { layoutOf } from "./step-states";

export interface TrainedHead {
  name: string;
  /** The name or folder of the model whose step states it was trained on. */
  base: string;
  /** An ONNX model from float32 [steps, size] to one logit per step, higher for a right step. */
  graph: Uint8Array;
  threshold: number;
  rule: FirstErrorRule;
  card: Record<string, unknown>;
  /** Further files for the folder, by name. They take the place of the base's. */
  files?: Record<string, string>;
}

/** Saves a PRM that outlives its base: it holds hard links to the base's files, or copies on another disk. */
export async function saveTrainedHead(
  destination: string,
  { base, graph, files = {}, ...head }: TrainedHead,
  options?: { replace?: boolean },
): Promise<StoredModel> {
  const { folder, manifest } = await resolveModel(base);
  if (!("decoder" in manifest) || manifest.decoder.layout !== "misstep")
    throw new InputError(`${manifest.name} has no hidden states to put a head on.`);
  const layout = layoutOf(manifest);
  return saveModel(
    destination,
    async (temporary) => {
      const isKept = (name: string): boolean => !name.startsWith(HEAD_GROUP) && !(name in files);
      for (const file of Object.keys(manifest.files).filter(isKept)) {
        const [from, to] = [join(folder, file), within(temporary, file)];
        await link(from, to).catch(() => copyFile(from, to));
      }
      for (const [name, content] of Object.entries({ ...files, [HEAD_GRAPH]: graph }))
        await writeFile(within(temporary, name), content, { flush: true });
      const revision = fingerprint(
        manifest.revision,
        Buffer.from(graph).toString("base64"),
        `${head.rule} ${head.threshold}`,
      );
      return {
        ...head,
        ...layout,
        kind: "prm",
        revision,
        source: manifest.name,
        decoder: manifest.decoder,
      };
    },
    options,
  );
}
