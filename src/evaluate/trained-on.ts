import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { z } from "zod";
import type { StoredModel } from "../models/store";
import { imageName, normalText, problemText } from "../solution/problem";
import type { Problem } from "../solution/types";
import { causeOf, InputError } from "../support/errors";
import { refuseNewerVersion } from "../support/format-version";
import { asNumberKey, fingerprint } from "../support/hash";

export const TRAINED_ON_FILE = "trained-on.json";
const VERSION = 1;

const stored = z.object({ complete: z.boolean(), problems: z.array(z.number()) });
const oldCard = z.object({ data: z.array(z.object({ file: z.string() })) });

/** The problems that a model was fitted or tuned on in Misstep. */
export interface TrainedOn {
  /** By `trainedOnKey`. */
  problems: Set<number>;
  /** False if it, or a model that it was trained from, is from a release that kept no such record. */
  isComplete: boolean;
  /** For such a model, the names of the files in its card. */
  files?: string[];
}

/** It leaves out the system prompt, as exports do, so that a problem is known again in a file made from its own. */
export function trainedOnKey(asked: Problem): number {
  return asNumberKey(fingerprint(normalText(problemText(asked)), ...(asked.images ?? []).map(imageName)));
}

export function encodeTrainedOn({ problems, isComplete }: TrainedOn): string {
  return `${JSON.stringify({ version: VERSION, complete: isComplete, problems: [...problems] })}\n`;
}

/** Undefined for a model that was not trained in Misstep. */
export async function readTrainedOn({ folder, manifest }: StoredModel): Promise<TrainedOn | undefined> {
  if (!("card" in manifest) || !manifest.card) return undefined;
  if (!(TRAINED_ON_FILE in manifest.files)) {
    const files = oldCard.safeParse(manifest.card).data?.data.map(({ file }) => basename(file));
    return { problems: new Set(), isComplete: false, files };
  }
  const damaged = (error: unknown): never => {
    throw new InputError(
      `${join(folder, TRAINED_ON_FILE)} cannot be read: ${causeOf(error)}. Train the model again.`,
    );
  };
  const json = await readFile(join(folder, TRAINED_ON_FILE), "utf8").then(JSON.parse).catch(damaged);
  refuseNewerVersion(json?.version, VERSION, `The model in ${folder}`);
  const { complete, problems } = stored.safeParse(json).data ?? damaged(new Error("it is damaged"));
  return { problems: new Set(problems), isComplete: complete };
}
