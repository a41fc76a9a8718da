import { existsSync } from "node:fs";
import { askedOf } from "../../ask/asked";
import { checkedQuestion, revisionOf } from "../../ask/question";
import { builtInQuestions, questionPath, readQuestion, writeQuestion } from "../../ask/question-file";
import type { Question } from "../../ask/types";
import { InputError } from "../../support/errors";
import type { KnownQuestions } from "./types";

export async function knownQuestions(source: string): Promise<KnownQuestions> {
  const asked = (await askedOf(source)).map(async ({ question, file }) => ({
    question: file ? { ...(await readQuestion(file).catch(() => question)), name: question.name } : question,
    file,
  }));
  return { asked: await Promise.all(asked), builtIn: await builtInQuestions() };
}

/** Writes a question into `file` if it came from there, and else into `folder`, where it replaces no other. */
export async function saveQuestion(
  draft: Question,
  folder: string,
  file?: string,
): Promise<{ question: Question; file: string }> {
  const question = checkedQuestion(draft);
  const path = file ?? questionPath(folder, question.name);
  const before = existsSync(path) ? await readQuestion(path) : undefined;
  if (before && revisionOf(before) === revisionOf(question)) return { question, file: path };
  if (before && !file)
    throw new InputError(
      `${path} holds another question. Give this one another name, or open that file with "From a file".`,
    );
  await writeQuestion(path, question);
  return { question, file: path };
}
