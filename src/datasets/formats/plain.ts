import { RowError } from "../row-error";
import type { Attempt, Example, MappedField, ReadOptions } from "../types";
import { attemptOfSteps, attemptOfText, correctnessOf, labelledAttempt, probabilities } from "./attempts";
import { asText, asTexts, type Fields, isScalar } from "./fields";
import { ANSWER_KEYS, type Format, PROBLEM_KEYS } from "./format";
import { recordedScores } from "./pool";
import { sideOf } from "./preference";
import { isConversation, readPrompt, responseText } from "./turns";

const RESPONSE_KEYS = [
  "steps",
  "response",
  "completion",
  "output",
  "generation",
  "generated_solution",
  "model_output",
  "solution",
  "reasoning",
  "rationale",
  "cot",
  "answer",
];
export const LABEL_KEYS = ["labels", "step_labels", "ratings", "label"];

/** A problem and a solution, under their usual key names or wherever the user's mapping points. */
export const plain: Format = {
  name: "Problems and solutions",
  matches: (row) => row.keyOf(...PROBLEM_KEYS) !== undefined && row.keyOf(...RESPONSE_KEYS) !== undefined,
  read(row, options) {
    const { mapping = {} } = options;
    const pick = (field: MappedField, ...usual: string[]): [value: unknown, name: string] => {
      const path = mapping[field];
      return path
        ? [row.at(path), path]
        : [row.get(...usual), row.keyOf(...usual) ?? (field === "prompt" ? "problem" : field)];
    };
    const prompt = readPrompt(...pick("prompt", ...PROBLEM_KEYS));
    // Alpaca rows put the task in `instruction` and its data in `input`.
    const [query] = pick("query", ...(pick("prompt", ...PROBLEM_KEYS)[1] === "instruction" ? ["input"] : []));
    const problem = isScalar(query) && query !== "" ? `${prompt.problem}\n${query}` : prompt.problem;
    const [system] = pick("system", "system", "system_prompt");
    const conversation: Example["conversation"] =
      typeof system === "string" && system
        ? [
            { role: "system", content: system },
            { role: "user", content: problem },
          ]
        : prompt.conversation;

    const [response, responseName] = pick("response", ...RESPONSE_KEYS);
    if (mapping.rejected) {
      const attempts = [
        ...sideOf(response, "chosen", options),
        ...sideOf(row.at(mapping.rejected), "rejected", options),
      ];
      return { kind: "preference", problem, conversation, attempts };
    }
    const attempt = withLabels(
      attemptOf(response, responseName, options),
      pick("labels", ...LABEL_KEYS),
      row,
      options,
    );
    const details = { correct: correctnessOf(row), recorded: recordedScores(row, attempt.steps) };
    const example = {
      kind: "solution" as const,
      problem,
      conversation,
      attempts: [{ ...details, ...attempt }],
    };
    // Where `answer` is the solution itself, only GSM8K's `####` line makes it a gold answer too.
    const isOwnAnswer =
      responseName === "answer" && !mapping.answer && row.keyOf(...ANSWER_KEYS) === "answer";
    return isOwnAnswer && !attempt.text.includes("####") ? { ...example, goldAnswer: undefined } : example;
  },
};

function attemptOf(response: unknown, name: string, options: ReadOptions): Attempt {
  if (Array.isArray(response) && !isConversation(response)) return attemptOfSteps(asTexts(response, name));
  if (name === "steps" && typeof response === "string" && /^\s*\[\s*["']/.test(response)) {
    throw new RowError('"steps" is text that looks like a list but cannot be read as one');
  }
  return attemptOfText(
    isScalar(response) || response == null ? asText(response, name) : responseText(response, name),
    options,
  );
}

function withLabels(
  attempt: Attempt,
  [labels, name]: [unknown, string],
  row: Fields,
  options: ReadOptions,
): Attempt {
  const { steps, text } = attempt;
  // A lone `label` is often a topic or a verdict, so only a list counts as step labels.
  if (labels != null && (Array.isArray(labels) || name !== "label"))
    return { ...labelledAttempt(steps, labels, name, options), text };
  if (!row.has("steps") || !Array.isArray(row.get("scores"))) return attempt;
  const scores = probabilities(row.get("scores"), "scores", steps);
  const areProbabilities = scores.every((score) => score === null || (score >= 0 && score <= 1));
  return areProbabilities ? { ...attempt, softLabels: scores, recorded: { scores } } : attempt;
}
