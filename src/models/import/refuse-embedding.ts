import { z } from "zod";
import { InputError } from "../../support/errors";
import { readJson, type Source } from "../checkpoint/source";

const MODULES_FILE = "modules.json";

export function embeddingRefusal(name: string): InputError {
  return new InputError(
    `${name} is an embedding model, and embedding models are not supported. Import a PRM, a reward model or a chat model.`,
  );
}

/** sentence-transformers lists a pooling layer. The config.json of such a model may be that of a chat model. */
export async function refuseEmbeddingModel(source: Source): Promise<void> {
  if (!source.files.includes(MODULES_FILE)) return;
  const modules = await readJson(source, MODULES_FILE, z.array(z.object({ type: z.string() })).catch([]));
  if (modules.some(({ type }) => type.endsWith(".Pooling"))) throw embeddingRefusal(source.name);
}
