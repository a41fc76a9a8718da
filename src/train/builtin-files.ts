import {
  type BuiltinSettings,
  GRAPH_FILE,
  SETTINGS_FILE,
  VOCABULARY_FILE,
} from "../scoring/builtin/model-files";
import type { Network } from "../scoring/builtin/network";
import type { Scope } from "../scoring/builtin/scope";
import { writeFileAtomically } from "../support/atomic-file";
import { fingerprint } from "../support/hash";
import { within, type WritablePath } from "../support/writable-path";
import { encodeNetwork } from "./graph";

/** Writes what `openBuiltinScorer` reads. Its `version` is the edition of the checks that its inputs came from. */
export async function writeBuiltin(
  folder: WritablePath,
  network: Network,
  { version, ...description }: Omit<BuiltinSettings, "revision" | "limits">,
  scope: Scope | null,
): Promise<BuiltinSettings> {
  const graph = encodeNetwork(network);
  const described = { ...description, limits: scope?.limits };
  const vocabulary = Buffer.from(scope?.weights ?? []);
  const revision = fingerprint(
    Buffer.concat([graph, vocabulary]).toString("base64"),
    JSON.stringify(described),
  );
  const settings = { version, revision, ...described };
  await writeFileAtomically(within(folder, GRAPH_FILE), graph);
  if (scope) await writeFileAtomically(within(folder, VOCABULARY_FILE), vocabulary);
  await writeFileAtomically(within(folder, SETTINGS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
  return settings;
}
