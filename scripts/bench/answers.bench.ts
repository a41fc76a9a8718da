import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { answersEqual, extractAnswer } from "../../src/answers";
import { printTable } from "../../src/cli/output";
import { mean } from "../../src/support/numbers";
import { dataFolder, readRows } from "../train-builtin/public-data";
import { PYTHON } from "./models/workers";

// Grades every sample of the pools, and compares with math-verify. `--list` prints the samples that differ.
const data = dataFolder();
if (!data) process.exit(0);

const PEER = `
import json, sys, time
from math_verify import parse, verify
samples = json.load(sys.stdin)
start = time.process_time()
verdicts = [verify(parse("$" + gold + "$"), parse(text)) for gold, text, _ in samples]
seconds = time.process_time() - start
on_ours = [bool(ours) and verify(parse("$" + gold + "$"), parse(ours)) for gold, _, ours in samples]
print(json.dumps({"verdicts": verdicts, "onOurs": on_ours, "seconds": seconds}))
`;

interface Sample {
  pool: string;
  gold: string;
  text: string;
}

const samples = ["gsm8k", "math500"].flatMap((pool) =>
  readRows<{ gold: string; candidates: { text: string }[] }>(
    join(data, "eval", "pools", `${pool}.jsonl.gz`),
  ).flatMap(({ gold, candidates }) => candidates.map(({ text }): Sample => ({ pool, gold, text }))),
);
const start = process.cpuUsage();
const answers = samples.map(({ text }) => extractAnswer(text)?.text);
const verdicts = answers.map((answer, at) => answer !== undefined && answersEqual(answer, samples[at].gold));
const seconds = process.cpuUsage(start).user / 1e6;

const input = JSON.stringify(
  samples.map(({ gold, text }, at) => [
    gold,
    text,
    answers[at] && `$\\boxed{${answers[at].replace(/\\?\$/g, "")}}$`,
  ]),
);
const python = spawnSync(PYTHON, ["-c", PEER], { input, encoding: "utf8" });
if (python.status !== 0) {
  console.log("Skipped: set MISSTEP_PYTHON to a Python that has math-verify.");
  process.exit(0);
}
const peer: { verdicts: boolean[]; onOurs: boolean[]; seconds: number } = JSON.parse(python.stdout);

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

if (process.argv.includes("--list")) {
  samples.forEach(({ gold, text }, at) => {
    if (verdicts[at] === peer.verdicts[at] && verdicts[at] === peer.onOurs[at]) return;
    console.log(JSON.stringify({ gold, answer: answers[at], right: verdicts[at], end: text.slice(-130) }));
  });
}
