import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { MANIFEST_FILE } from "../../models/manifest";
import { causeOf, InputError } from "../../support/errors";
import { refuseNewerVersion } from "../../support/format-version";

const weights = z.record(z.string(), z.number().nonnegative());
const card = z.object({ version: z.number().optional(), domain_weights: weights });

/** Reads a trained model's folder, its card as `train --json` prints it, or a bare object of weights. */
export async function readDomainWeights(path: string): Promise<Record<string, number>> {
  let json: unknown;
  try {
    const bytes = await readFile((await stat(path)).isDirectory() ? join(path, MANIFEST_FILE) : path);
    // PowerShell's ">" writes UTF-16. The decoder drops a byte-order mark.
    const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
    json = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (error) {
    throw new InputError(`Cannot read domain weights from ${path}: ${causeOf(error)}`);
  }
  const inCard = card.safeParse(json).data ?? z.object({ card }).safeParse(json).data?.card;
  refuseNewerVersion(inCard?.version, 1, path);
  const found = inCard?.domain_weights ?? weights.safeParse(json).data;
  if (found) return found;
  throw new InputError(
    `${path} holds no domain weights. Give a trained model's folder, or JSON such as {"algebra": 1.4, "geometry": 0.6}.`,
  );
}
