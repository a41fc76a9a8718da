import { readFile } from "node:fs/promises";
import { deserialize, serialize } from "node:v8";
import { version } from "../../package.json";
import { writeFileAtomically } from "../support/atomic-file";
import { cachePath } from "../support/cache";
import { fingerprint } from "../support/hash";
import { packagePath } from "../support/paths";
import type { WritablePath } from "../support/writable-path";
import { Vector } from "./vector";

let build: Promise<string> | undefined;

/** The entry of the bundle names its chunks by their hashes, so any change to how a fact is derived changes this. */
function buildId(): Promise<string> {
  return (build ??= readFile(packagePath("dist", "cli.js"), "utf8").then(
    (entry) => fingerprint(version, entry),
    () => version,
  ));
}

const pathOf = async (inputs: string[]): Promise<WritablePath> =>
  cachePath("columns-1", fingerprint(await buildId(), ...inputs));

/** `inputs` is all that the values were derived from. A file that cannot be read is a miss. */
export async function loadVector(inputs: string[]): Promise<Vector | undefined> {
  try {
    return Vector.from(deserialize(await readFile(await pathOf(inputs))));
  } catch {
    return undefined;
  }
}

/** Where the cache cannot be written, the next query only takes longer. */
export async function saveVector(inputs: string[], vector: Vector): Promise<void> {
  await writeFileAtomically(await pathOf(inputs), serialize(vector.stored)).catch(() => undefined);
}
