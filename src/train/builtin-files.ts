import { join } from "node:path";
import {
  BUILTIN_VERSION,
  type BuiltinSettings,
  GRAPH_FILE,
  SETTINGS_FILE,
  VOCABULARY_FILE,
} from "../scoring/builtin/model-files";
import type { Network } from "../scoring/builtin/network";
import type { Scope } from "../scoring/builtin/scope";
import { writeFileAtomically } from "../support/atomic-file";
import { fingerprint } from "../support/hash";
import { encodeNetwork } from "./graph";

/** Writes what `openBuiltinScorer` reads. A model trained on from one of version 1, which has no scope, stays at 1. */
export async function writeBuiltin(
  folder: string,
  network: Network,
  description: Omit<BuiltinSettings, "version" | "revision" | "limits">,
  scope: Scope | null,
): Promise<BuiltinSettings> {
  const graph = encodeNetwork(network);
  const described = { ...description, limits: scope?.limits };
  const vocabulary = Buffer.from(scope?.weights ?? []);
  const revision = fingerprint(
    Buffer.concat([graph, vocabulary]).toString("base64"),
    JSON.stringify(described),
  );
  const settings = { version: scope ? BUILTIN_VERSION : 1, revision, ...described };
  await writeFileAtomically(join(folder, GRAPH_FILE), graph);
  if (scope) await writeFileAtomically(join(folder, VOCABULARY_FILE), vocabulary);
  await writeFileAtomically(join(folder, SETTINGS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
  return settings;
}
