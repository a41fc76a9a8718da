import { posix } from "node:path";
import { InputError } from "../../support/errors";
import type { Source } from "../checkpoint/source";

/** One model among a source's GGUF files. */
export interface GgufFiles {
  /** The file's name without its part number or extension. */
  name: string;
  /** Such as "Q4_K_M", where the name tells. */
  quantisation?: string;
  /** In order. Most models have one. */
  parts: string[];
  /** The vision projector. */
  projector?: string;
}

const ENDING = /(?:-\d{5}-of-(\d{5}))?\.gguf$/i;
const QUANTISATION = /(?:^|[-._])((?:UD-)?(?:[IT]?Q\d(?:_[A-Z\d]+)*|BF16|FP?16|FP?32|MXFP4))$/i;
const USUAL_QUANTISATIONS = ["Q4_K_M", "Q8_0"];

export const isGguf = (file: string): boolean => ENDING.test(file);
const isProjector = (file: string): boolean => /mmproj/i.test(posix.basename(file));
const nameOf = (file: string): string => posix.basename(file).replace(ENDING, "");

/** `wanted` is a quantisation or a file's name. */
export function chooseFiles(
  { name: place, files }: Pick<Source, "name" | "files">,
  wanted?: string,
): GgufFiles {
  const models = modelsIn(files);
  if (models.length === 0) throw new InputError(`${place} has no GGUF model.`);
  const matching = (label: string): GgufFiles[] =>
    models.filter(({ name, quantisation }) =>
      [name, quantisation].some((each) => each?.toLowerCase() === nameOf(label).toLowerCase()),
    );
  const found = wanted
    ? matching(wanted)
    : (USUAL_QUANTISATIONS.map(matching).find((each) => each.length > 0) ?? models);
  const isOneModel = new Set(models.map(({ name }) => name.replace(QUANTISATION, ""))).size === 1;
  if (found.length !== 1) {
    const labels = models.map(({ name, quantisation }) => (isOneModel && quantisation) || name);
    const problem = found.length === 0 ? `has no ${wanted}` : "has several GGUF models";
    throw new InputError(
      `${place} ${problem}. It has ${labels.join(", ")}. Name one, as in ${place}:${labels[0]}`,
    );
  }
  const [model] = found;
  const expected = Number(ENDING.exec(model.parts[0])![1] ?? 1);
  if (model.parts.length !== expected)
    throw new InputError(
      `${model.name} is split into ${expected} files, and ${place} has ${model.parts.length} of them.`,
    );
  // Among different models there is no telling whose projector it is.
  const projectors = isOneModel ? files.filter((file) => isGguf(file) && isProjector(file)).sort() : [];
  return { ...model, projector: projectors.find((file) => /\bfp?16\b/i.test(file)) ?? projectors.at(0) };
}

function modelsIn(files: string[]): GgufFiles[] {
  const models = new Map<string, GgufFiles>();
  for (const file of files.filter((each) => isGguf(each) && !isProjector(each)).sort()) {
    const [key, name] = [file.replace(/-\d{5}(?=-of-)/, ""), nameOf(file)];
    if (!models.has(key))
      models.set(key, { name, quantisation: QUANTISATION.exec(name)?.[1].toUpperCase(), parts: [] });
    models.get(key)!.parts.push(file);
  }
  return [...models.values()];
}
