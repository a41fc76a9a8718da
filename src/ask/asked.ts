import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, relative, resolve, sep } from "node:path";
import { z } from "zod";
import { writeFileAtomically } from "../support/atomic-file";
import { companionPath, companionsOf } from "../support/companions";
import { refuseNewerVersion } from "../support/format-version";
import { guardOutput } from "../support/write-guard";
import { QUESTION_FIELDS, revisionOf } from "./question";
import { readQuestion } from "./question-file";
import type { Answer, Question } from "./types";

const VERSION = 1;

const stored = z.object({
  question: QUESTION_FIELDS.extend({ name: z.string() }),
  file: z.string().optional(),
  judge: z.string(),
  tried: z.array(z.string()),
});

/** What was last asked of a dataset under one name. It decides which lines of the answers' file count. */
export interface Asked {
  question: Question;
  /** Where the question is kept, if it is. */
  file?: string;
  judge: string;
  /** The keys of the samples that it was tried on. A person has read those answers, so they never verify it. */
  tried: string[];
}

export interface AskedState extends Asked {
  /** The answers' file. */
  path: string;
  /** The question's file has been edited since, so no answer counts. */
  isStale: boolean;
}

export const answersPath = (source: string, name: string): string => companionPath(source, "answers", name);

export async function writeAsked(source: string, asked: Asked): Promise<void> {
  const path = companionPath(source, "asked", asked.question.name);
  const file = asked.file && relative(dirname(path), asked.file).split(sep).join("/");
  await writeFileAtomically(
    await guardOutput({ path, kind: "asked", inputs: [source] }),
    `${JSON.stringify({ version: VERSION, ...asked, file }, null, 2)}\n`,
  );
}

export const readAsked = (source: string, name: string): Promise<AskedState | undefined> =>
  readState(source, companionPath(source, "asked", name));

export async function askedOf(source: string): Promise<AskedState[]> {
  const all = await Promise.all((await companionsOf(source, "asked")).map((path) => readState(source, path)));
  return all.filter((asked) => asked !== undefined);
}

/** A damaged record is as good as none: the next run writes it again, and takes over its answers. */
async function readState(source: string, path: string): Promise<AskedState | undefined> {
  const json = await readFile(path, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  refuseNewerVersion(json?.version, VERSION, path);
  const { data } = stored.safeParse(json);
  if (!data) return undefined;
  const file = data.file && resolve(dirname(path), data.file);
  // Data may be copied without its question. One that cannot be read is being edited.
  const now = file && existsSync(file) ? await readQuestion(file).catch(() => null) : data.question;
  const isStale = !now || revisionOf(now) !== revisionOf(data.question);
  return { ...data, file, isStale, path: answersPath(source, data.question.name) };
}

/** Gives the test of whether a stored answer is to this wording of the question, and by this judge. */
export function currentAnswers({
  question,
  judge,
  isStale,
}: AskedState): (answer: Partial<Answer>) => boolean {
  const revision = revisionOf(question);
  return (answer) => !isStale && answer.question === revision && answer.judge === judge;
}
