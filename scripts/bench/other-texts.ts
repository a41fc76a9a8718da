import { readFileSync } from "node:fs";
import { join } from "node:path";
import { answersEqual, extractAnswer } from "../../src/answers";
import { splitSteps } from "../../src/solution/split";
import type { Solution } from "../../src/solution/types";
import { readRows, readWritten } from "../train-builtin/public-data";

// Correct solutions unlike the training data, for the benchmarks.

const correct = (data: string, ...names: string[]): Solution[] =>
  names.flatMap((name) => readWritten(data, `correct/${name}`));

function rightTraces(data: string): Solution[] {
  return ["deepseek-r1", "qwq-32b", "gpt-oss-120b"]
    .flatMap((name) => readWritten(data, `traces/aime24-${name}`))
    .filter(({ text, gold }) => answersEqual(extractAnswer(text)?.text ?? "", gold!));
}

function code(data: string): Solution[] {
  const pairs: { prompt: string; chosen: string[] }[] = JSON.parse(
    readFileSync(join(data, "eval", "pairs", "rm-bench-code.json"), "utf8"),
  );
  const chosen = pairs.flatMap(({ prompt, chosen }) =>
    chosen.map((text) => ({ problem: prompt, steps: splitSteps(text).map((step) => step.text) })),
  );
  return [...correct(data, "model-code"), ...chosen];
}

export function readOtherTexts(data: string): Record<string, Solution[]> {
  return {
    "MATH and OlympiadBench references": correct(data, "math-reference", "olympiad-reference"),
    "Science references": correct(data, "science-reference"),
    "Gaokao references, in Chinese": correct(data, "gaokao-reference"),
    "MGSM in four languages": correct(data, "mgsm"),
    "Sums in other bases": correct(data, "other-bases"),
    "JudgeBench, right answers": correct(data, "model-mixed"),
    "Code, right answers": code(data),
    "AIME traces that end right": rightTraces(data),
  };
}

interface Message {
  role: string;
  content: string | null;
  tool_calls?: { function: unknown }[] | null;
}

/** Each assistant message is a step. They need not be right. */
export function readAgentRuns(data: string): Solution[] {
  return ["agentprocessbench-hotpotqa", "tau-bench-airline"]
    .flatMap((name) =>
      readRows<{ messages?: Message[]; traj?: Message[] }>(join(data, "agents", `${name}.jsonl.gz`)),
    )
    .map(({ messages, traj = messages! }) => ({
      problem: traj.find(({ role }) => role === "user")!.content ?? "",
      steps: traj
        .filter(({ role }) => role === "assistant")
        .map(({ content, tool_calls }) =>
          [content, ...(tool_calls ?? []).map((call) => JSON.stringify(call.function))].join("\n"),
        ),
    }));
}
