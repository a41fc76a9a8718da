import type { ChatRequest, ChatScript } from "../helpers/chat-server";

// What a release is asked to do when it is pinned, and what every later one is asked again.

/** One server stands in for the judge and the generator. */
export const SCRIPT: ChatScript = {
  kind: "vllm",
  models: ["scripted"],
  reply({ prompt, seed, prefill }: ChatRequest) {
    if (prompt.includes("Solve this step by step"))
      return prefill.includes("418") ? "So \\boxed{418}." : `Try ${seed}: \\boxed{408}`;
    if (prompt.includes("Chatbot A"))
      return `<answer>[[${prompt.indexOf("good") < prompt.indexOf("poor") ? "A" : "B"}]]</answer>`;
    if (!prompt.includes("418")) return "<answer>[[none]]</answer>";
    return "<eval>\nStep 2: <quote>418</quote> is off. \\boxed{incorrect}</eval><correction>17 × 24 = 408</correction><answer>[[2]]</answer>";
  },
};

/** Command lines whose JSON is pinned. SERVER is the stand-in's URL, and NEW an empty folder. */
export const JSON_RUNS = [
  "score rows.jsonl",
  "export rows.jsonl --to trl --out NEW/out.jsonl --validation 0.5",
  "judge rows.jsonl --judge SERVER",
  "judge pairs.jsonl --judge SERVER",
  "evaluate rows.jsonl pairs.jsonl --model builtin --judge SERVER",
  "best-of-n rows.jsonl.samples.jsonl --ranking",
  "search rows.jsonl --generator SERVER --samples 2",
  "search rows.jsonl --generator SERVER --width 2",
  "rollout rows.jsonl --generator SERVER --rollouts 2 --labels NEW/a.labels.jsonl",
  "train training.jsonl --out NEW/model",
  "bundle training.jsonl --recipe prm --out NEW/bundle",
  "model import CHECKPOINT --out NEW/imported",
  "model import CHECKPOINT --name pinned && model list",
  "score runs.jsonl",
  "score trace.jsonl",
  "score sheet.md",
  "inspect rows.jsonl",
  "inspect odd.jsonl",
  "inspect pairs.jsonl",
  "inspect runs.jsonl",
  "inspect rollouts.jsonl",
  "groups rollouts.jsonl",
  "groups rollouts.jsonl --only wrong",
  "groups rollouts.jsonl --by-step",
  "groups before.jsonl after.jsonl",
  "export pairs.jsonl --to pairs --out NEW/pairs.jsonl",
  "evaluate runs.jsonl --judge SERVER",
  "judge rows.jsonl --judge SERVER && cache",
  "doctor",
];

/** Every path to a value, such as `steps[].findings[].kind`. Keys that are data, such as a model's name, are left out. */
export function fieldsOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  if (value === null || typeof value !== "object") return [];
  // Hints come and go with the checks, misses with the model, and advice with the machine.
  if (/(step_scores|domain_weights|label_origins|hints\[\]|misses\[\]|scores\.best)$/.test(path)) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    key === "advice" ? [] : [`${path}.${key}`, ...fieldsOf(inner, `${path}.${key}`)],
  );
}

/** The subcommands in a command's help. */
export const commandsIn = (help: string): string[] =>
  [...(help.split("\nCommands:")[1] ?? "").matchAll(/^ {2}(?!help\b)([a-z][\w-]*)/gm)].map(
    ([, name]) => name,
  );

/** The flags in a command's help, each with its choices. */
export function flagsIn(help: string): Record<string, string[]> {
  const entries = help.split(/^ {2}(?=-)/m).slice(1);
  return Object.fromEntries(
    entries.map((entry) => [
      /--[\w-]+(?: <)?/.exec(entry)![0].replace(" <", " VALUE"),
      [
        ...(/\(choices:([^)]*?)(?:, default.*)?\)/.exec(entry.replace(/\s+/g, " "))?.[1] ?? "").matchAll(
          /"(.*?)"/g,
        ),
      ].map(([, choice]) => choice),
    ]),
  );
}
