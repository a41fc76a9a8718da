import { join } from "node:path";
import { extractAnswer } from "../../src/answers";
import { printTable } from "../../src/cli/output";
import { percent } from "../../src/cli/reports/format";
import { splitSteps } from "../../src/solution/split";
import { grouped } from "../../src/support/grouped";
import { mean, quantile } from "../../src/support/numbers";
import { traceOf } from "../../src/trace/shape";
import type { SectionKind, Trace } from "../../src/trace/types";
import { dataFolder, readRows } from "../train-builtin/public-data";

// The shapes of real traces: loops, cut-offs and sections, and the sections' kinds against Thought Anchors' tags.
const data = dataFolder();
if (!data) process.exit(0);

const rowsOf = <Row>(...path: string[]): Row[] => readRows<Row>(join(data, ...path));

function shapeOf(
  problem: string,
  text: string,
  steps = splitSteps(text).map((step) => step.text),
): Trace | undefined {
  return traceOf({ problem, steps }, { text, answer: extractAnswer(text)?.text ?? null });
}

const byModel = ["r1-distill-1.5b", "deepseek-r1", "qwq-32b", "gpt-oss-120b"].map((model) => {
  const rows = rowsOf<{ problem: string; solution: string }>("traces", `aime24-${model}.jsonl.gz`);
  const traces = rows.flatMap(({ problem, solution }) => {
    const trace = shapeOf(problem, solution);
    return trace ? [{ ...trace, isClosed: solution.includes("</think>") }] : [];
  });
  const [closed, open] = [true, false].map((isClosed) =>
    traces.filter((trace) => trace.isClosed === isClosed),
  );
  const having = (part: Trace[], test: (trace: Trace) => boolean): string =>
    `${part.filter(test).length} of ${part.length}`;
  const sections = traces.map((trace) => trace.sections.length);
  const shares = traces.flatMap(({ share_after_answer: share }) => share ?? []);
  return [
    model,
    ...[open, closed].flatMap((part) => [
      having(part, ({ cut_off }) => cut_off),
      having(part, ({ loops }) => loops.length > 0),
    ]),
    `${Math.min(...sections)} to ${Math.max(...sections)}`,
    percent(quantile(shares, 0.5)),
  ];
});
printTable([
  ["Traces", "Open: cut off", "loops", "Closed: cut off", "loops", "Sections", "Median after the answer, %"],
  ...byModel,
]);

const samples = ["gsm8k", "math500"]
  .flatMap((name) =>
    rowsOf<{ problem: string; candidates: { text: string }[] }>("eval", "pools", `${name}.jsonl.gz`),
  )
  .flatMap(({ problem, candidates }) => candidates.map(({ text }) => shapeOf(problem, text)));
console.log(
  `\nLoops in the pools: ${samples.filter((trace) => trace?.loops.length).length} of ${samples.length} samples.\n`,
);

const KIND_OF_TAG: Record<string, SectionKind> = {
  problem_setup: "setup",
  self_checking: "check",
  uncertainty_management: "revision",
  final_answer_emission: "reply",
};
interface Anchored {
  problem: { problem: string };
  chunks: { chunk: string; function_tags: string[] }[];
}
const anchors = rowsOf<Anchored>("traces", "thought-anchors.jsonl.gz");
const sentences = anchors.flatMap(({ problem, chunks }) => {
  const steps = chunks.map(({ chunk }) => chunk);
  const { sections = [] } = shapeOf(problem.problem, `<think>${steps.join("\n\n")}</think>`, steps) ?? {};
  return chunks.map(({ function_tags }, step) => {
    const { start, kind } = sections.findLast((section) => section.start <= step)!;
    return { kind, opens: start === step, tags: function_tags.map((tag) => KIND_OF_TAG[tag] ?? "attempt") };
  });
});
const agreement = (part: typeof sentences): string =>
  percent(mean(part.map(({ kind, tags }) => Number(tags.includes(kind)))));
const kindRow = ([kind, part]: [string, typeof sentences]): string[] => {
  const openings = part.filter(({ opens }) => opens);
  const byChance = mean(
    part.map(({ kind }) => mean(sentences.map(({ tags }) => Number(tags.includes(kind))))),
  );
  return [kind, String(openings.length), agreement(openings), agreement(part), percent(byChance)];
};
printTable([
  ["Kind", "Sections", "First sentence tagged so, %", "Any sentence, %", "By chance, %"],
  ...[
    ...grouped(sentences, ({ kind }) => kind as string),
    ["all", sentences] as [string, typeof sentences],
  ].map(kindRow),
]);
