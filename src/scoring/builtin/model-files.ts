import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { CURRENT_EDITION, type Edition, editionNumbered } from "../../checks/editions";
import { causeOf, InputError } from "../../support/errors";
import { refuseNewerVersion } from "../../support/format-version";
import { mediaPath } from "../../support/paths";
import type { FirstErrorRule } from "../types";
import { ALL_FEATURES } from "./features";
import { type Distances, type Scope, type Unfamiliar, VOCABULARY_BUCKETS } from "./scope";

export const GRAPH_FILE = "model.onnx";
export const SETTINGS_FILE = "builtin.json";
export const VOCABULARY_FILE = "vocabulary.bin";
/** A model's version is the edition of the checks that it was trained on, so a release that lacks it refuses the model. */
export const BUILTIN_VERSION = CURRENT_EDITION.number;

/** What lies beside the graph, in the bundled model and in each one adapted from it. */
export interface BuiltinSettings {
  version: number;
  name: string;
  revision: string;
  rule: FirstErrorRule;
  threshold: number;
  /** Kinds of text, unfamiliar to the bundled model, that this one was trained on. */
  also_reads: Unfamiliar[];
  /** From version 2: the graph's inputs in order, and how far from its training data a solution may be. */
  features?: string[];
  limits?: Distances;
}

export interface BuiltinModel {
  settings: BuiltinSettings;
  graph: Uint8Array;
  edition: Edition;
  /** Null in version 1. */
  scope: Scope | null;
}

export const bundledFolder = (): string => mediaPath("builtin");

export async function readBuiltin(folder: string): Promise<BuiltinModel> {
  const model = `The model in ${folder}`;
  const unreadable = (error: unknown): never => {
    const remedy = folder === bundledFolder() ? "Install Misstep again." : "Train it again.";
    throw new InputError(`${model} cannot be read: ${causeOf(error)}. ${remedy}`);
  };
  const read = (file: string): Promise<Buffer> => readFile(join(folder, file)).catch(unreadable);
  const settings: BuiltinSettings = await readFile(join(folder, SETTINGS_FILE), "utf8")
    .then(JSON.parse)
    .catch(unreadable);
  refuseNewerVersion(settings.version, BUILTIN_VERSION, model);
  const edition =
    editionNumbered(settings.version) ?? unreadable(new Error(`${SETTINGS_FILE} has no valid "version"`));
  const graph = await read(GRAPH_FILE);
  if (settings.version < 2) return { settings, graph, edition, scope: null };

  const { features, limits } = settings;
  const weights = new Int8Array(await read(VOCABULARY_FILE));
  if (!features || !limits) return unreadable(new Error(`${SETTINGS_FILE} lacks "features" or "limits"`));
  if (weights.length !== VOCABULARY_BUCKETS) unreadable(new Error(`${VOCABULARY_FILE} is cut short`));
  const unknown = features.find((name) => !ALL_FEATURES.includes(name));
  if (unknown)
    throw new InputError(
      `${model} reads the feature "${unknown}", which this version lacks. Update Misstep.`,
    );
  return { settings, graph, edition, scope: { weights, limits } };
}
