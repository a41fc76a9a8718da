import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { z } from "zod";
import { writeFileAtomically } from "../support/atomic-file";
import { COMPANIONS } from "../support/companions";
import { causeOf, InputError } from "../support/errors";
import { refuseNewerVersion } from "../support/format-version";
import { isObject } from "../support/is-object";
import { mediaPath } from "../support/paths";
import { guardOutput } from "../support/write-guard";
import { checkedQuestion, QUESTION_FIELDS } from "./question";
import type { Question } from "./types";

export const QUESTION_VERSION = 1;

/** The JSON Schema of a question's file, which media/question.schema.json holds for editors. */
export const questionSchema = (): object =>
  z.toJSONSchema(
    QUESTION_FIELDS.extend({
      $schema: z.string().optional(),
      version: z.literal(QUESTION_VERSION).optional(),
    }),
    { target: "draft-7" },
  );

export const questionPath = (folder: string, name: string): string =>
  join(folder, name + COMPANIONS.question);

/** The file's name is the question's. */
export async function readQuestion(path: string): Promise<Question> {
  let stored: unknown;
  try {
    stored = JSON.parse((await readFile(path, "utf8")).replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new InputError(`Cannot read the question in ${path}: ${causeOf(error)}.`);
  }
  const { $schema, version, ...fields } = (isObject(stored) ? stored : {}) as Record<string, unknown>;
  refuseNewerVersion(version, QUESTION_VERSION, path);
  const name = basename(path).replace(/(?:\.question)?\.json$/i, "");
  return checkedQuestion({ ...fields, name }, `The question in ${path}`);
}

export async function writeQuestion(path: string, { name, ...fields }: Question): Promise<void> {
  const text = JSON.stringify({ version: QUESTION_VERSION, ...fields }, null, 2);
  await writeFileAtomically(await guardOutput({ path, kind: "question" }), `${text}\n`);
}

export async function builtInQuestions(): Promise<Question[]> {
  const names = (await readdir(mediaPath("questions"))).sort();
  return Promise.all(names.map((name) => readQuestion(mediaPath("questions", name))));
}

/** `given` is a question's words, its file, or a built-in one's name. `changes` replace its fields. */
export async function resolveQuestion(
  given: string,
  changes: Partial<Question> = {},
): Promise<{ question: Question; file?: string }> {
  const set = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  if (/\.json$/i.test(given) && (existsSync(given) || !/\s/.test(given))) {
    const [flag] = Object.keys(set).filter((field) => field !== "name");
    // The file says which answers are current, so it must say all of the question.
    if (flag)
      throw new InputError(`--${flag} cannot be used with a question file. Set "${flag}" in ${given}.`);
    return { question: checkedQuestion({ ...(await readQuestion(given)), ...set }), file: given };
  }
  if (!/^[a-z_]+$/.test(given)) return { question: checkedQuestion({ question: given, ...set } as Question) };
  const builtIn = await builtInQuestions();
  const named = builtIn.find(({ name }) => name === given);
  if (!named && given.includes("_"))
    throw new InputError(
      `There is no built-in question "${given}". There are: ${builtIn.map(({ name }) => name).join(", ")}.`,
    );
  return { question: checkedQuestion({ question: given, ...named, ...set } as Question) };
}
