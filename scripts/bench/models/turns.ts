import type { Solution } from "../../../src/solution/types";
import { sum } from "../../../src/support/numbers";
import { evenlySpaced, processBench } from "./solutions";
import { PYTHON, startWorker, type Worker, workerFile } from "./workers";

// Misstep and its peer take turns row by row, so that whatever else the machine is doing falls on both.

export interface Reply {
  seconds: number;
  scores: number[];
  peak: number;
}
type Scorer = Worker<Reply>;

export const WARM_UP: Solution = { problem: "What is 1 + 1? ".repeat(8), steps: ["1 + 1 = 2"] };
const seconds = (replies: Reply[]): number => sum(replies.map((reply) => reply.seconds));

export async function takeTurns(scorers: Scorer[], solutions: Solution[]): Promise<Reply[][]> {
  const replies = scorers.map((): Reply[] => []);
  for (const solution of solutions) {
    for (const [index, scorer] of scorers.entries()) replies[index].push(await scorer.ask(solution));
  }
  return replies;
}

export async function fasterPeer(
  script: string,
  argumentsFor: (type: string) => string[],
  sample: Solution,
): Promise<[string, Scorer]> {
  const types = ["float32", "bfloat16"];
  const peers = types.map((type) => startWorker<Reply>(PYTHON, [workerFile(script), ...argumentsFor(type)]));
  await takeTurns(peers, [WARM_UP]);
  const times = (await takeTurns(peers, [sample])).map(seconds);
  console.log(
    `transformers on one row: ${types.map((type, at) => `${type} ${times[at].toFixed(1)} s`).join(", ")}`,
  );
  const faster = times[0] < times[1] ? 0 : 1;
  peers[1 - faster].stop();
  return [types[faster], peers[faster]];
}

export function speedRow(title: string, [ours, theirs]: Reply[][]): string[] {
  const pace = (replies: Reply[]): string => (replies.length / seconds(replies)).toPrecision(2);
  return [`${title}, rows/s`, pace(ours), pace(theirs), `${(seconds(theirs) / seconds(ours)).toFixed(2)}×`];
}

export function memoryRow(title: string, replies: Reply[][]): string[] {
  const [ours, theirs] = replies.map((each) => each.at(-1)!.peak);
  return [
    title,
    ...[ours, theirs].map((bytes) => `${Math.round(bytes / 1e6)} MB`),
    `${(ours / theirs).toFixed(2)}×`,
  ];
}

export function meanGap(replies: Reply[][]): string {
  const [ours, theirs] = replies.map((each) => each.flatMap(({ scores }) => scores));
  return (sum(ours.map((score, step) => Math.abs(score - theirs[step]))) / ours.length).toFixed(4);
}

/** The time to rate again after an edit of the last of ten steps, over the time of the first rating. */
export async function editShare(ours: Scorer): Promise<number> {
  const tenSteps = evenlySpaced(
    processBench().filter(({ steps }) => steps.length === 10),
    4,
  );
  const [whole, edited]: Reply[][] = [[], []];
  for (const { problem, steps } of tenSteps) {
    whole.push(await ours.ask({ problem, steps }));
    // At the step's very start, so that none of it can be reused.
    edited.push(await ours.ask({ problem, steps: steps.with(9, `Now: ${steps[9]}`) }));
  }
  return seconds(edited) / seconds(whole);
}
