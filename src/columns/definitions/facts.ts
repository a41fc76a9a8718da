import { FILE_FIELD } from "../../datasets/dataset";
import { contentKey } from "../../datasets/run";
import { groupKey, problemId, runNameOf, trainingStepOf } from "../../samples/group";
import type { Sample } from "../../samples/sample";
import { asNumberKey } from "../../support/hash";
import { problemKey } from "../../solution/problem";
import type { Column, Value } from "../types";
import { columnsFrom } from "./define";

const fromFile = columnsFrom("file");
const derived = columnsFrom("derived");

/** For what is the same in all the samples of a row, and takes time in proportion to them. */
function perRow(valueOf: (sample: Sample) => Value): (sample: Sample) => Value {
  let last: { example: unknown; value: Value } | undefined;
  return (sample) => {
    if (last?.example !== sample.example) last = { example: sample.example, value: valueOf(sample) };
    return last.value;
  };
}

function toolResults({ solution }: Sample): string[] {
  return solution.run?.moves.flatMap(({ evidence }) => evidence.map(({ text }) => text)) ?? [];
}

/** To add a derived column, give `Sample` a getter and this table a row. */
export const FACT_COLUMNS: Column[] = [
  fromFile("row", "number", "The row of the file or folder, from 0", { of: ({ row }) => row }),
  fromFile("sample", "number", "The sample's place within its row, from 0", {
    of: ({ place }) => place,
    aggregate: "min",
  }),
  fromFile("id", "text", "The row's id", { of: ({ example }) => example.id }),
  fromFile("file", "text", "In a folder, the file that the row is in", {
    of: ({ example }) => example.fields?.[FILE_FIELD] ?? null,
  }),
  fromFile("run", "text", "In a folder, the training or evaluation run", {
    of: ({ example }) => runNameOf(example),
  }),
  fromFile("train_step", "number", "The training step", { of: ({ example }) => trainingStepOf(example) }),
  fromFile("side", "text", "In a preference pair: chosen or rejected", {
    of: ({ attempt }) => attempt.side ?? null,
  }),
  fromFile("problem", "text", "The problem", { of: ({ example }) => example.problem, isLong: true }),
  fromFile("response", "text", "The whole reply, thinking and tool calls included", {
    of: ({ attempt }) => attempt.text,
    isLong: true,
  }),
  fromFile("tool_results", "text", "All that came back to an agent, from tools and from the user", {
    of: (sample) => (sample.solution.run ? toolResults(sample).join("\n\n") : null),
    isLong: true,
  }),
  fromFile("text", "text", "The id, problem, response and tool results together, for searching", {
    of: (sample) =>
      [sample.example.id ?? "", sample.example.problem, sample.attempt.text, ...toolResults(sample)].join(
        "\n\n",
      ),
    isLong: true,
  }),
  fromFile("gold", "text", "The gold answer", { of: ({ example }) => example.goldAnswer || null }),
  derived("answer", "text", "The final answer found in the response", { of: ({ answer }) => answer }),
  derived("correct", "boolean", "Whether the final answer is correct", {
    of: ({ correct }) => correct,
    aggregate: "mean",
    isShareOfAll: true,
  }),
  derived("correct_source", "text", "What decided `correct`: gold (our grading) or file (its own verdict)", {
    of: ({ correctSource }) => correctSource,
  }),
  derived("empty", "boolean", "The reply is empty", { of: ({ empty }) => empty }),
  derived("truncated", "boolean", "The reply ran out of tokens", { of: ({ truncated }) => truncated }),
  derived("loop", "boolean", "The reply repeats itself in a loop", { of: ({ loop }) => loop }),
  derived("answer_only", "boolean", "The reply gives an answer with no reasoning", {
    of: ({ answerOnly }) => answerOnly,
  }),
  derived("garbled", "boolean", "The reply has broken characters, or two alphabets in one word", {
    of: ({ garbled }) => garbled,
  }),
  derived("mixed_script", "boolean", "The reply has letters of a script that its prompt has none of", {
    of: ({ mixedScript }) => mixedScript,
  }),
  derived("errors", "number", "Errors that the exact checks prove and the writer does not correct", {
    of: ({ errors }) => errors,
    needsChecks: true,
    aggregate: "max",
  }),
  derived("steps", "number", "The number of steps", {
    of: ({ attempt }) => attempt.steps.length,
    aggregate: "max",
  }),
  derived("characters", "number", "The length of the response", { of: ({ attempt }) => attempt.text.length }),
  derived("tool_calls", "number", "The number of tool calls", { of: ({ toolCalls }) => toolCalls }),
  derived("failed_calls", "number", "The number of tool calls that failed", {
    of: ({ failedCalls }) => failedCalls,
    aggregate: "max",
  }),
  derived("problem_key", "number", "Equal for the samples of one problem", {
    of: perRow(({ example, row }) => asNumberKey(problemId(example, row))),
    isInternal: true,
  }),
  derived("group_key", "number", "Equal for the samples of one problem in one run at one training step", {
    of: perRow(({ example, row }) => groupKey(example, row)),
    isInternal: true,
  }),
  derived("label_key", "number", "What the label log knows the problem by", {
    of: perRow(({ example }) => asNumberKey(problemKey(example))),
    isInternal: true,
  }),
  derived("content_key", "number", "What result files know the row by", {
    of: perRow(({ example }) => asNumberKey(contentKey(example))),
    isInternal: true,
  }),
  // The pass itself sets these.
  fromFile("part", "number", "The file's place among the dataset's files", { of: () => 0, isInternal: true }),
  fromFile("unreadable", "boolean", "The row cannot be read", { of: () => false }),
  fromFile("read_error", "text", "Why the row cannot be read", { of: () => null, isInternal: true }),
];
