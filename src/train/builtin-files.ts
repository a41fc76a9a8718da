import { join } from "node:path";
import { FEATURES_VERSION } from "../scoring/builtin/features";
import { type BuiltinSettings, GRAPH_FILE, SETTINGS_FILE } from "../scoring/builtin/model-files";
import type { Network } from "../scoring/builtin/network";
import { writeFileAtomically } from "../support/atomic-file";
import { fingerprint } from "../support/hash";
import { encodeNetwork } from "./graph";

/** Writes what `openBuiltinScorer` reads. */
export async function writeBuiltin(
  folder: string,
  network: Network,
  description: Omit<BuiltinSettings, "version" | "revision">,
): Promise<BuiltinSettings> {
  const graph = encodeNetwork(network);
  const revision = fingerprint(Buffer.from(graph).toString("base64"), JSON.stringify(description));
  const settings = { version: FEATURES_VERSION, ...description, revision };
  await writeFileAtomically(join(folder, GRAPH_FILE), graph);
  await writeFileAtomically(join(folder, SETTINGS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
  return settings;
}
