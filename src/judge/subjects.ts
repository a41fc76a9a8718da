import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Attempt, Example } from "../datasets/types";
import { pairTexts } from "../labels/lookup";
import type { ImagePlace, Pair, Question } from "./types";

/** Images are found from the file's folder, or the folder that is read whole, and by default must be inside it. */
export function imagePlaceOf(path: string, root?: string): ImagePlace {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const folder = isFolder ? resolve(path) : dirname(resolve(path));
  return { folder, root: root ?? folder };
}

export function questionOf({ problem, conversation, images }: Example, imagePlace?: ImagePlace): Question {
  return { problem, conversation, images, imagePlace };
}

/** The row's first response against the first of the other side. */
export function pairOf(example: Example, imagePlace?: ImagePlace): Pair {
  const [a, b] = pairTexts(example);
  return { ...questionOf(example, imagePlace), a, b };
}

/** The two sides of a preference row; both empty if the file does not say which is better. */
export function sidesOf({ attempts }: Example): { chosen: Attempt[]; rejected: Attempt[] } {
  const [chosen, rejected] = ["chosen", "rejected"].map((side) =>
    attempts.filter((attempt) => attempt.side === side),
  );
  return chosen.length > 0 && rejected.length > 0 ? { chosen, rejected } : { chosen: [], rejected: [] };
}
