import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { causeOf, InputError } from "../../support/errors";
import { refuseNewerVersion } from "../../support/format-version";
import { mediaPath } from "../../support/paths";
import type { FirstErrorRule } from "../types";
import { FEATURES_VERSION } from "./features";
import type { Unfamiliar } from "./scope";

export const GRAPH_FILE = "model.onnx";
export const SETTINGS_FILE = "builtin.json";

/** What lies beside the graph, in the bundled model and in each one adapted from it. */
export interface BuiltinSettings {
  /** Of the features, and of this file. */
  version: number;
  name: string;
  revision: string;
  rule: FirstErrorRule;
  threshold: number;
  /** Kinds of text, unfamiliar to the bundled model, that this one was trained on. */
  also_reads: Unfamiliar[];
}

export const bundledFolder = (): string => mediaPath("builtin");

export async function readBuiltin(folder: string): Promise<{ settings: BuiltinSettings; graph: Uint8Array }> {
  const [settings, graph] = await Promise.all([
    readFile(join(folder, SETTINGS_FILE), "utf8").then((text): BuiltinSettings => JSON.parse(text)),
    readFile(join(folder, GRAPH_FILE)),
  ]).catch((error: unknown) => {
    const remedy = folder === bundledFolder() ? "Install Misstep again." : "Train it again.";
    throw new InputError(`The model in ${folder} cannot be read: ${causeOf(error)}. ${remedy}`);
  });
  refuseNewerVersion(settings.version, FEATURES_VERSION, `The model in ${folder}`);
  return { settings, graph };
}
