import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { grade } from "../../src/answers";
import { printTable } from "../../src/cli/output";
import { mean } from "../../src/support/numbers";
import { dataFolder, readRows } from "../train-builtin/public-data";
import { PYTHON } from "./models/workers";

// Grades HardVerify-Math and every sample of the pools, and compares with math-verify. `--list` prints the samples that differ.
const data = dataFolder();
if (!data) process.exit(0);

const PEER = `
import json, sys, time
from math_verify import parse, verify
given = json.load(sys.stdin)
samples = given["samples"]
start = time.process_time()
verdicts = [verify(parse("$" + gold + "$"), parse(text)) for gold, text, _ in samples]
seconds = time.process_time() - start
on_ours = [bool(ours) and verify(parse("$" + gold + "$"), parse(ours)) for gold, _, ours in samples]
hard = [verify(parse("$" + gold.replace("$", "") + "$"), parse(text)) for gold, text in given["hard"]]
print(json.dumps({"hard": hard, "verdicts": verdicts, "onOurs": on_ours, "seconds": seconds}))
`;

interface Sample {
  pool: string;
  problem: string;
  gold: string;
  text: string;
}

const samples = ["gsm8k", "math500"].flatMap((pool) =>
  readRows<{ problem: string; gold: string; candidates: { text: string }[] }>(
    join(data, "eval", "pools", `${pool}.jsonl.gz`),
  ).flatMap(({ problem, gold, candidates }) =>
    candidates.map(({ text }): Sample => ({ pool, problem, gold, text })),
  ),
);
const start = process.cpuUsage();
const grades = samples.map(({ text, gold, problem }) => grade(text, gold, problem));
const seconds = process.cpuUsage(start).user / 1e6;
const answers = grades.map(({ answer }) => answer);
const verdicts = grades.map(({ correct }) => correct === true);

// Each row has a right answer in an awkward form, and a wrong one.
const hard = readFileSync(join(data, "answers", "hardverify-math-dev.jsonl"), "utf8")
  .trim()
  .split("\n")
  .map((line): Record<"problem" | "gold" | "right" | "wrong", string> => JSON.parse(line))
  .flatMap((row) => [row.right, row.wrong].map((answer) => ({ ...row, text: `\\boxed{${answer}}` })));

const input = JSON.stringify({
  hard: hard.map(({ gold, text }) => [gold, text]),
  samples: samples.map(({ gold, text }, at) => [
    gold,
    text,
    answers[at] && `$\\boxed{${answers[at].replace(/\\?\$/g, "")}}$`,
  ]),
});
const python = spawnSync(PYTHON, ["-c", PEER], { input, encoding: "utf8" });
if (python.status !== 0) {
  console.log("Skipped: set MISSTEP_PYTHON to a Python that has math-verify.");
  process.exit(0);
}
const peer: { hard: boolean[]; verdicts: boolean[]; onOurs: boolean[]; seconds: number } = JSON.parse(
  python.stdout,
);

const rows = ["gsm8k", "math500", "both"].map((pool) => {
  const places = samples.flatMap((sample, at) => (pool === "both" || sample.pool === pool ? [at] : []));
  const agreement = (theirs: boolean[]): string =>
    `${(100 * mean(places.map((at) => Number(verdicts[at] === theirs[at])))).toFixed(2)}%`;
  const rightOnly = (isHere: boolean): number =>
    places.filter((at) => verdicts[at] === isHere && peer.verdicts[at] !== isHere).length;
  return [
    pool,
    places.length,
    agreement(peer.verdicts),
    rightOnly(true),
    rightOnly(false),
    agreement(peer.onOurs),
  ].map(String);
});
printTable([
  ["Pool", "Samples", "Agree", "Right only here", "Right only there", "Agree on our extraction"],
  ...rows,
]);
const [ours, theirs] = [seconds, peer.seconds].map((taken) => Math.round(samples.length / taken));
console.log(`Samples per CPU second: ${ours} here, ${theirs} in math-verify.`);

const hardRow = (name: string, all: (boolean | null)[]): string[] => {
  const count = (parity: number, verdict: boolean | null): number =>
    all.filter((each, at) => at % 2 === parity && each === verdict).length;
  return [name, all.length / 2, count(0, true), count(0, null), count(0, false), count(1, true)].map(String);
};
printTable([
  ["HardVerify-Math", "Rows", "Right: accepted", "unknown", "called wrong", "Wrong: accepted"],
  hardRow(
    "Misstep",
    hard.map(({ text, gold, problem }) => grade(text, gold, problem).correct),
  ),
  hardRow("math-verify", peer.hard),
]);

const slowest = ["1 + ", "\\boxed{", "\\boxed{1}\\boxed{2}", "Answer: ", "$", "(", "So 1 = 1. "].map(
  (piece) => {
    const [reply, before] = [piece.repeat(1e6 / piece.length), process.cpuUsage()];
    grade(reply, "42");
    return process.cpuUsage(before).user / 1000;
  },
);
console.log(
  `The slowest of ${slowest.length} degenerate replies of 1 MB: ${Math.max(...slowest).toFixed(0)} ms.`,
);

if (process.argv.includes("--list")) {
  samples.forEach(({ gold, text }, at) => {
    if (verdicts[at] === peer.verdicts[at] && verdicts[at] === peer.onOurs[at]) return;
    console.log(JSON.stringify({ gold, answer: answers[at], right: verdicts[at], end: text.slice(-130) }));
  });
}
