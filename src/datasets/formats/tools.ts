import type { Example, FieldMapping, ReadOptions } from "../types";
import { Fields, isObject } from "./fields";
import { goldOf } from "./gold";

/** What is known of the files that one tool or benchmark writes. All that it leaves open is chosen by evidence. */
export interface Tool extends Pick<ReadOptions, "firstErrorBase" | "zeroLabel"> {
  name: string;
  matches(row: Fields): boolean;
  mapping?: FieldMapping | ((row: Fields) => FieldMapping);
  noise?: string[];
  /** A gold answer that no path leads to. */
  goldOf?(row: Fields): Example["goldAnswer"];
  /** Why such a row has nothing to rate. */
  refusal?(row: Fields): string | false;
  warning?(row: Fields): string | false;
}

const NO_TEXT = "holds the likelihoods of choices, and no generated text to rate";

export const TOOLS: Tool[] = [
  {
    name: "verl rollouts",
    matches: (row) => row.has("input", "output", "score", "step"),
  },
  {
    name: "verl",
    matches: (row) => row.has("prompt") && isObject(row.get("reward_model")),
    mapping: { answer: "reward_model.ground_truth" },
  },
  {
    name: "TRL completions",
    matches: (row) => row.has("step", "prompt", "completion", "advantage"),
  },
  {
    name: "lm-evaluation-harness",
    matches: (row) => row.has("doc_id", "resps"),
    mapping: { samples: "resps[0]", id: "doc_id" },
    noise: ["arguments", "metrics", "doc_hash", "prompt_hash", "target_hash"],
    refusal: (row) => Array.isArray(row.at("resps[0][0]")) && `"resps" ${NO_TEXT}`,
    warning: (row) =>
      row.has("filters") &&
      `The file has each reply once for every filter of its task. Each is read once, with the verdict of "${row.get("filter")}"; the other verdicts are under "filters".`,
  },
  {
    name: "lighteval",
    matches: (row) => isObject(row.get("doc")) && isObject(row.get("model_response")),
    mapping: {
      prompt: "doc.query",
      samples: "model_response.text",
      reasoning: "model_response.reasonings",
      answer: "doc.choices",
      id: "doc.id",
    },
    noise: ["input", "input_tokens", "output_tokens", "text_post_processed"].map(
      (key) => `model_response.${key}`,
    ),
    goldOf: (row) => goldOf(row.at(`doc.choices[${[row.at("doc.gold_index")].flat()[0]}]`)),
    refusal: (row) =>
      row.at("model_response.text[0]") === undefined &&
      row.at("model_response.logprobs[0]") !== undefined &&
      `"model_response" ${NO_TEXT}`,
  },
  {
    name: "lighteval",
    matches: (row) => row.has("example", "full_prompt", "predictions"),
    mapping: { prompt: "example", samples: "predictions", answer: "gold" },
  },
  {
    name: "Inspect",
    matches: (row) => row.has("epoch", "input", "target"),
    noise: ["events", "events_data", "attachments", "timelines", "model_usage", "role_usage"],
    mapping: (row) => ({
      response: row.at("messages[0]") ? "messages" : "output",
      answer: "target",
      correct: `scores.${Object.keys(new Fields(row.get("scores")).raw)[0]}.value`,
    }),
  },
  {
    name: "HELM",
    matches: (row) => row.has("instance", "request", "result"),
    mapping: {
      prompt: "instance.input.text",
      samples: "result.completions",
      answer: "instance.references",
      id: "instance.id",
    },
    noise: ["request"],
    goldOf: (row) => {
      const references = [row.at("instance.references")].flat().map((each) => new Fields(each));
      const right = references.filter((each) => [each.get("tags")].flat().includes("correct"));
      // Among several references the reply is a letter, which only the request's own order explains.
      return references.length === 1 ? goldOf(right[0]?.at("output.text")) : undefined;
    },
  },
  {
    name: "evalchemy",
    matches: (row) => row.has("model_outputs", "model_answers"),
    mapping: { samples: "model_outputs" },
  },
  {
    name: "Qwen maths harness",
    matches: (row) => row.has("code", "gt") && Array.isArray(row.get("code")),
    mapping: { samples: "code", answer: "gt" },
  },
  {
    name: "OpenR1-Math",
    matches: (row) => row.has("generations", "correctness_math_verify"),
    mapping: { samples: "generations", correct: "correctness_math_verify" },
  },
  {
    name: "JudgeBench",
    matches: (row) => row.has("pair_id", "response_a", "response_b"),
  },
  {
    name: "MR-GSM8K",
    matches: (row) => row.has("model_output_steps", "model_output_solution_first_error_step"),
    mapping: { response: "model_output_steps", firstError: "model_output_solution_first_error_step" },
    firstErrorBase: 1,
  },
  {
    name: "MR-MATH",
    matches: (row) => row.has("model_output_step_format"),
    mapping: { response: "model_output_step_format", labels: "rating" },
    firstErrorBase: 1,
    // Its ratings call a redundant step 0.
    zeroLabel: "neutral",
  },
  {
    name: "Mr-Ben",
    matches: (row) => row.has("model_solution_steps", "model_solution_first_error_step"),
    mapping: {
      response: "Model_Solution_Steps",
      query: "Options",
      firstError: "Model_Solution_First_Error_Step",
      id: "Question_UUID",
    },
    firstErrorBase: 1,
  },
  {
    name: "Batch output",
    matches: (row) => row.has("custom_id") && row.keyOf("response", "result", "error") !== undefined,
    mapping: (row) => ({ samples: row.has("result") ? "result" : "response", id: "custom_id" }),
  },
];
