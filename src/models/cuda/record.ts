import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { RunError } from "../../support/errors";
import { refuseNewerVersion } from "../../support/format-version";
import { cudaFolder, INSTALL, RECORD_FILE } from "./installed";

export const RECORD_VERSION = 1;

const recordSchema = z.object({
  version: z.literal(RECORD_VERSION),
  /** The folder of each package whose libraries were on the machine already. */
  borrowed: z.record(z.string(), z.string()),
});
export type CudaRecord = z.infer<typeof recordSchema>;

export function readCudaRecord(): CudaRecord {
  const path = join(cudaFolder(), RECORD_FILE);
  let json: { version?: unknown } | undefined;
  try {
    json = JSON.parse(readFileSync(path, "utf8"));
  } catch {
    // Told below, as any other damage is.
  }
  refuseNewerVersion(json?.version, RECORD_VERSION, path);
  const { data } = recordSchema.safeParse(json);
  if (!data) throw new RunError(`${path} is damaged; ${INSTALL}`);
  return data;
}
