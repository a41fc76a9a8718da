import { openDataset } from "../datasets/open";
import { normalText } from "../datasets/split-by-problem";
import type { Example, ReadOptions } from "../datasets/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { imagePlaceOf, questionOf } from "./subjects";
import type { Pair } from "./types";

export interface FilePairOptions {
  /** What was asked, for files that hold only the responses. */
  question?: string;
  read?: ReadOptions;
  imageRoot?: string;
}

/** Two responses to one question, each in a file of its own. */
export async function pairOfFiles(
  paths: [string, string],
  options: FilePairOptions,
  job: Job,
): Promise<Pair> {
  const [first, second] = await Promise.all(paths.map((path) => onlyExample(path, options.read, job)));
  const isShared = first.problem !== "" && normalText(first.problem) === normalText(second.problem);
  const question = questionOf(first, imagePlaceOf(paths[0], options.imageRoot));
  if (isShared)
    return {
      ...question,
      problem: options.question ?? first.problem,
      a: first.attempts[0].text,
      b: second.attempts[0].text,
    };
  if (options.question === undefined) {
    throw new InputError(
      `${paths.join(" and ")} do not start with the same problem. If they hold only the responses, say what was asked with --question.`,
    );
  }
  // What was taken for a problem is then the response's first paragraph.
  const [a, b] = [first, second].map(({ problem, attempts }) =>
    normalText(problem) === normalText(options.question!)
      ? attempts[0].text
      : `${problem}\n\n${attempts[0].text}`.trim(),
  );
  return { ...question, problem: options.question, a, b };
}

async function onlyExample(path: string, read: ReadOptions | undefined, job: Job): Promise<Example> {
  const examples: Example[] = [];
  for await (const row of (await openDataset(path, read)).rows(job)) {
    if ("error" in row) throw new InputError(`Cannot read ${path}: ${row.error}`);
    if (examples.push(row.example) > 1 || row.example.attempts.length !== 1) {
      throw new InputError(`${path} holds more than one response. To judge a dataset, give that file alone.`);
    }
  }
  return examples[0];
}
