import { count } from "../../support/words";
import { MAX_STEPS } from "../limits";
import { RowError } from "../row-error";
import type { Example, ReadOptions } from "../types";
import { chat } from "./chat";
import { dreamPrmMeta, dreamPrmTraining } from "./dreamprm";
import { Fields, isObject, isScalar, wordOf } from "./fields";
import { ANSWER_KEYS, type Format } from "./format";
import { mathShepherd } from "./math-shepherd";
import { LABEL_KEYS, plain } from "./plain";
import { pool } from "./pool";
import { aAndB, chosenAndRejected } from "./preference";
import { prm800k } from "./prm800k";
import { prm800kDenorm } from "./prm800k-denorm";
import { prmBench } from "./prmbench";
import { problems } from "./problems";
import { processBench } from "./processbench";
import { rlhflow } from "./rlhflow";
import { trl } from "./trl";
import { isConversation } from "./turns";

/** The first that matches reads the row, so the more particular come first. */
const FORMATS = [
  prm800k,
  prm800kDenorm,
  prmBench,
  processBench,
  trl,
  mathShepherd,
  dreamPrmMeta,
  dreamPrmTraining,
  chosenAndRejected,
  aAndB,
  rlhflow,
  chat,
  pool,
  plain,
];

const ID_KEYS = [
  "id",
  "unique_id",
  "question_id",
  "problem_id",
  "uid",
  "uuid",
  "idx",
  "pair_uid",
  "bon_uid",
  "problem_idx",
];

export function fieldsOf(value: unknown): Fields {
  return new Fields(isConversation(value) ? { messages: value } : value);
}

export function detectFormat(
  value: unknown,
  { mapping = {}, problemsOnly }: ReadOptions,
): Format | undefined {
  const { id, answer, ...shape } = mapping;
  const row = fieldsOf(value);
  if (problemsOnly && (mapping.prompt || problems.matches(row)) && !prm800k.matches(row)) return problems;
  if (Object.values(shape).some(Boolean)) return plain;
  return FORMATS.find((format) => format.matches(row));
}

/** Whether a row shows that its file labels with +1, 0 and −1 rather than with 1 and 0. */
export function hasMinusOneLabel(value: unknown, { mapping }: ReadOptions): boolean {
  const row = fieldsOf(value);
  const labels = mapping?.labels ? row.at(mapping.labels) : row.get(...LABEL_KEYS);
  return Array.isArray(labels) && labels.some((label) => wordOf(label) === "-1");
}

/** `usual` is the file's format: it can say what a row that matches none is missing. */
export function readExample(value: unknown, options: ReadOptions, usual?: Format): Example {
  if (!isObject(value) && !isConversation(value)) throw new RowError("the row should be a JSON object");
  const row = fieldsOf(value);
  const format = detectFormat(value, options) ?? usual ?? plain;
  const example = { ...detailsOf(row, options), ...format.read(row, options) };
  const longest = example.attempts.reduce((most, attempt) => Math.max(most, attempt.steps.length), 0);
  if (longest === 0 && format !== problems) throw new RowError("the row has no steps");
  if (longest > MAX_STEPS)
    throw new RowError(`${count(longest, "step")}, over the limit of ${count(MAX_STEPS, "step")}`);
  return example;
}

function detailsOf(
  row: Fields,
  { mapping = {} }: ReadOptions,
): Omit<Example, "kind" | "problem" | "attempts"> {
  const id = mapping.id ? row.at(mapping.id) : row.get(...ID_KEYS);
  const answer = mapping.answer ? row.at(mapping.answer) : row.get(...ANSWER_KEYS);
  const images = [row.get("image_path", "image", "images")]
    .flat()
    .filter((image) => typeof image === "string" && image);
  return {
    id: isScalar(id) ? id : null,
    goldAnswer: isScalar(answer) ? String(answer).split("####").at(-1)!.trim() : undefined,
    domain: row.optionalText("domain", "dataset", "data_source", "source"),
    subset: row.optionalText("subset", "category_path", "category", "subject"),
    images: images.length > 0 ? (images as string[]) : undefined,
  };
}
