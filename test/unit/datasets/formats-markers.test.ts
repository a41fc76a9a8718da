import { expect, it } from "vitest";
import { readPrompt } from "../../../src/datasets/formats/turns";
import { readValues } from "../helpers/rows";
import { assistant, PROBLEM, stepsTo } from "./tulips";

const steps = stepsTo(49);
const [thought, reply] = [steps.slice(0, 2).join("\n\n"), steps[2]];

it.each([
  ["a field beside it", { thinking: thought, response: reply }],
  ["a field beside a message", { Complex_CoT: thought, Response: reply }],
  ["Ollama's message", { message: assistant(reply, { thinking: thought }) }],
  [
    "OpenRouter's details",
    { response: assistant(reply, { reasoning_details: [{ type: "reasoning.text", text: thought }] }) },
  ],
  [
    "Gemini's parts",
    {
      response: {
        candidates: [
          { content: { role: "model", parts: [{ text: thought, thought: true }, { text: reply }] } },
        ],
      },
    },
  ],
  [
    "the Responses API",
    {
      output: [
        { type: "reasoning", summary: [{ type: "summary_text", text: thought }] },
        { type: "message", ...assistant([{ type: "output_text", text: reply }]) },
      ],
    },
  ],
  [
    "a whole response object",
    {
      response: {
        object: "response",
        text: { format: { type: "text" } },
        reasoning: { effort: "low" },
        output: [
          { type: "reasoning", content: [{ type: "reasoning_text", text: thought }] },
          { type: "message", content: [{ type: "output_text", text: reply }] },
        ],
      },
    },
  ],
  [
    "both the text and a field",
    { reasoning_content: thought, response: `<think>${thought}</think>${reply}` },
  ],
  ["Mistral's tags", { response: `[THINK]${thought}[/THINK]${reply}</s>` }],
  ["Kimi's tags", { response: `◁think▷${thought}◁/think▷${reply}<|im_end|>\n<|endoftext|>` }],
  [
    "Command's tags",
    { response: `<|START_THINKING|>${thought}<|END_THINKING|><|START_RESPONSE|>${reply}<|END_RESPONSE|>` },
  ],
  [
    "a prompt's own tags",
    { response: `<reasoning>\n\n${thought}\n\n</reasoning>\n\n<output>\n\n${reply}\n\n</output>` },
  ],
  [
    "harmony that the prompt began",
    { response: `${thought}<|end|><|start|>assistant<|channel|>final<|message|>${reply}` },
  ],
])("reads thinking from %s, and no marker as a step", async (_, row) => {
  expect((await readValues([{ problem: PROBLEM, ...row }]))[0].attempts[0].steps).toEqual(steps);
});

it("keeps answer tags on the line of their answer, and thinking that was cut off", async () => {
  const responses = ["<answer>\n49\n</answer>", null];
  const rows = await readValues(
    responses.map((response) => ({ problem: PROBLEM, response, reasoning_content: thought })),
  );
  expect(rows.map(({ attempts }) => attempts[0].steps.slice(2))).toEqual([["<answer>49</answer>"], []]);
});

it.each([
  "<|im_start|>system\nBe brief.<|im_end|>\n<|im_start|>user\nP<|im_end|>\n<|im_start|>assistant\n<think>\n",
  "<|begin_of_text|><|start_header_id|>system<|end_header_id|>\n\nBe brief.<|eot_id|><|start_header_id|>user<|end_header_id|>\n\nP<|eot_id|><|start_header_id|>assistant<|end_header_id|>\n\n",
  "<s>[INST] <<SYS>>\nBe brief.\n<</SYS>>\n\nP [/INST]",
  "<｜begin▁of▁sentence｜>Be brief.<｜User｜>P<｜Assistant｜><think>\n",
  "<|system|>\nBe brief.<|end|>\n<|user|>\nP<|end|>\n<|assistant|>\n",
  "<|start|>system<|message|>Be brief.<|end|><|start|>user<|message|>P<|end|><|start|>assistant",
  "<bos>Be brief.<start_of_turn>user\nP<end_of_turn>\n<start_of_turn>model\n",
  "system\nBe brief.\nuser\nP\nassistant\n",
  "system\n\nBe brief.user\n\nPassistant\n\n",
  "Be brief.\nUser: P\nAssistant: <think>",
  "Be brief.\n\n### Instruction:\nP\n\n### Response:",
])("takes the problem out of %j", (template) => {
  expect(readPrompt(template.replace(/(?<![A-Z])P(?![A-Z])/, PROBLEM), "prompt")).toEqual({
    problem: PROBLEM,
    conversation: [
      { role: "system", content: "Be brief." },
      { role: "user", content: PROBLEM },
    ],
  });
});

it.each([
  "A shop assistant\nand a user\nshare 12 pens. How many has each?",
  "In ChatML, what does <|im_start|>user mean, and what follows it?",
  "Rate this chat. User: What is 2 + 2? Assistant: 5. Is it right?",
  "The system\nx + y = 2\nhas a model\nwhich?",
  '["a", "b"] has how many items?',
  '{"error": {"code": 4}}',
])("leaves %j as it is", (problem) => {
  expect(readPrompt(problem, "prompt")).toEqual({ problem });
});

it.each(["user\nP\nassistant\n", "system\n\nBe brief.user\n\nPassistant\n\n"])(
  "keeps a role's name inside the problem of %j",
  (template) => {
    const problem =
      "Solve the system\n\nx = 2y, which a shop assistant\n\nuses as a\nmodel\nfor a\nsystem\nof prices.";
    expect(readPrompt(template.replace("P", problem), "prompt").problem).toBe(problem);
  },
);
