import { access, constants } from "node:fs/promises";
import { dirname } from "node:path";
import { Option } from "commander";
import type { Dataset } from "../datasets/open";
import { causeOf } from "../support/errors";
import { tell } from "./output";

export const outOption = (): Option =>
  new Option(
    "--out <file>",
    "where results are stored and resumed from (default without --json: beside a dataset)",
  );

/** Where a run stores its results; null for nowhere. `beside` is the usual place. */
export async function resultPath(
  { path, isDocument }: Pick<Dataset, "path" | "isDocument">,
  beside: string,
  { out, json }: { out?: string; json?: boolean },
): Promise<string | null> {
  if (out || json || isDocument) return out ?? null;
  try {
    await access(dirname(path), constants.W_OK);
    return beside;
  } catch (error) {
    tell(`Results will not be saved beside ${path}: ${causeOf(error)}. Name another place with --out.`);
    return null;
  }
}
