import { solutionAt } from "../../ask/ask-dataset";
import { askedOf, currentAnswers, readAsked } from "../../ask/asked";
import { allowedAnswers } from "../../ask/question";
import { transcriptOf } from "../../ask/transcript";
import type { Answer, AnswerValue } from "../../ask/types";
import { ASK_PREFIX } from "../../columns/definitions/answers";
import { ResultIndex } from "../../columns/result-index";
import { SampleTable } from "../../columns/table";
import { openDataset } from "../../datasets/open";
import { contentKey } from "../../datasets/run";
import type { Example } from "../../datasets/types";
import { sampleKeys } from "../../estimate/draw";
import { measureOf, placeOf, samplesMatching } from "../../estimate/measure";
import { questionBehind, Verification } from "../../estimate/verification";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { excerpt } from "../../support/words";
import type { Bench } from "../protocol";
import type { Draw, Place, QuestionResults } from "./types";

const MOST_TRIED = 100;
const MOST_ANSWERS = 11;

const tableOf = async ({ path, read, labeller }: Bench): Promise<SampleTable> =>
  SampleTable.open(await openDataset(path, read), { labeller });

/** These samples with their rows. No other row is parsed. */
async function withExamples(
  table: SampleTable,
  indices: number[],
): Promise<(Place & { example: Example })[]> {
  const places = indices.map((index) => placeOf(table, index));
  const wanted = new Set(places.map(({ row }) => row));
  const examples = new Map<number, Example>();
  let row = 0;
  for await (const batch of table.dataset.container.batches()) {
    for (const record of batch) {
      const entry = wanted.has(row) && table.dataset.toRow(record, row);
      if (entry && "example" in entry) examples.set(row, entry.example);
      row++;
    }
    if (examples.size === wanted.size) break;
  }
  return places.map((place) => ({ ...place, example: examples.get(place.row)! }));
}

export async function resultsOf(bench: Bench, name: string, job: Job): Promise<QuestionResults | null> {
  const asked = await readAsked(bench.path, name);
  if (!asked) return null;
  const table = await tableOf(bench);
  const { get, type } = await measureOf(table, ASK_PREFIX + name, job);
  const flags =
    type === "boolean" ? await measureOf(table, `${ASK_PREFIX}${name}.unsupported`, job) : undefined;
  const samples = await samplesMatching(table, undefined, job);
  const answered = [...samples].filter((index) => get(index) !== null);
  const counts = new Map(allowedAnswers(asked.question).map((value) => [value, 0]));
  for (const index of answered) counts.set(get(index)!, (counts.get(get(index)!) ?? 0) + 1);
  const [keys, triedKeys] = [await sampleKeys(table, job), new Set(asked.tried)];
  const lines = await table.sidecars.update(asked.path, job);
  const places = await withExamples(
    table,
    answered.filter((index) => triedKeys.has(keys[index])).slice(0, MOST_TRIED),
  );
  const tried: QuestionResults["tried"] = [];
  for (const { example, ...place } of places) {
    const answer = await lines?.lineOf<Answer>(contentKey(example), place.sample);
    if (answer) tried.push({ ...answer, ...place, problem: excerpt(example.problem, 160) });
  }
  const unsupported = answered.filter((index) => flags?.get(index)).length;
  return { isStale: asked.isStale, samples: samples.length, counts: [...counts], unsupported, tried };
}

/** For each open dataset, its answer files as far as they have been read. */
const followed = new WeakMap<object, Map<string, ResultIndex>>();

/** The current answers on one sample. `owner` keeps the indexes alive. */
export async function answersOn(
  owner: object,
  source: string,
  example: Example,
  sample: number,
): Promise<Answer[]> {
  const indexes = followed.get(owner) ?? followed.set(owner, new Map()).get(owner)!;
  const answers: Answer[] = [];
  for (const asked of await askedOf(source)) {
    const known = indexes.get(asked.path);
    const index = known && !(await known.wasRewritten()) ? known : new ResultIndex(asked.path, []);
    indexes.set(asked.path, index);
    await index.readMore({});
    const answer = await index.lineOf<Answer>(contentKey(example), sample);
    if (answer && currentAnswers(asked)(answer)) answers.push(answer);
  }
  return answers;
}

export async function drawFor(
  request: Bench & { column: string; where?: string; count: number },
  job: Job,
): Promise<Draw> {
  const table = await tableOf(request);
  const asked = (await questionBehind(table, request.column))?.question;
  const measure = await measureOf(table, request.column, job);
  const samples = await samplesMatching(table, request.where, job);
  const values = [...new Set(Array.from(samples, measure.get))].filter((value) => value !== null).sort();
  const allowed: AnswerValue[] = asked
    ? allowedAnswers(asked)
    : measure.type === "boolean"
      ? [true, false]
      : values;
  if (!asked && (allowed.length > MOST_ANSWERS || allowed.length < 2))
    throw new InputError(
      `${measure.name} does not hold a few answers to choose from. Verify a condition on it, such as score < 0.5.`,
    );
  const verification = await Verification.of(table, measure, request.labeller, job);
  const waiting = verification.waiting(samples).slice(0, request.count);
  return {
    column: measure.name,
    question: verification.question,
    words: asked?.question ?? `What should ${measure.name} be for this sample?`,
    guidance: asked ? (asked.guidance ?? []) : measure.about === measure.name ? [] : [measure.about],
    allowed,
    answered: verification.answered(samples).size,
    next: (await withExamples(table, waiting)).map(({ example, ...place }, at) => ({
      ...place,
      key: verification.keys[waiting[at]],
      blocks: example.attempts.length > 0 ? transcriptOf(solutionAt(example, place.sample)) : [],
    })),
  };
}
