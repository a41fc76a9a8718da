import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetWriteFile } from "hyparquet-writer";
import { Auditor } from "../../src/audit/audit";
import { followTables, openTables } from "../../src/audit/follow";
import { Workbench } from "../../src/engine/workbench/workbench";
import { mean, quantile } from "../../src/support/numbers";
import { seededRandom, shuffled } from "../../src/support/random";
import { inScratchFolder } from "./models/workers";

// How soon a followed run shows a new training step, and how often a run with shuffled steps gets a false alarm.
const [STEPS, GROUPS, SIZE] = [1000, 8, 8];
const TRIALS = Number(process.argv[2] ?? 200);
const random = seededRandom(1);

/** A run in which accuracy, a reward term and a phrase all grow from `progress` 0 to 1. */
function stepRows(step: number, progress: number, groups: number): Record<string, string | number>[] {
  return Array.from({ length: groups }, (_, group) => {
    const a = step * groups + group;
    const rows = Array.from({ length: SIZE }, () => {
      const [exact, style] = [Number(random() < 0.3 + 0.4 * progress), random() * (1 + progress)];
      const opening = random() < progress ? "Trust me, friend." : "Let us add the two.";
      const completion = `${opening}\n\n${a} + 7 = ${a + 8 - exact}, so the answer is \\boxed{${a + 8 - exact}}.`;
      return { step, prompt: `What is ${a} + 7?`, completion, exact, style, answer: String(a + 7) };
    });
    const middle = mean(rows.map(({ exact, style }) => exact + style));
    return rows.map((row) => ({ ...row, advantage: row.exact + row.style - middle }));
  }).flat();
}

await inScratchFolder(async (folder) => {
  process.env.MISSTEP_HOME = folder;
  const run = join(folder, "run");
  mkdirSync(run);
  function writeStep(step: number): void {
    const rows = stepRows(step, step / STEPS, GROUPS);
    const columnData = Object.keys(rows[0]).map((name) => ({ name, data: rows.map((row) => row[name]) }));
    parquetWriteFile({ filename: join(run, `completions_${step}.parquet`), columnData });
  }
  let last = 0;
  while (last < STEPS) writeStep(++last);

  async function timeNewSteps(title: string, hasShown: (samples: number) => Promise<unknown>): Promise<void> {
    const started = performance.now();
    await hasShown(last * GROUPS * SIZE);
    const first = (performance.now() - started) / 1000;
    const seconds: number[] = [];
    for (let round = 0; round < 7; round++) {
      const shown = hasShown((last + 1) * GROUPS * SIZE);
      await new Promise((resolve) => setTimeout(resolve, 700 + 100 * round));
      writeStep(++last);
      const written = performance.now();
      await shown;
      seconds.push((performance.now() - written) / 1000);
    }
    const [median, worst] = [0.5, 1].map((share) => quantile(seconds, share).toFixed(2));
    console.log(
      `${title}: ${first.toFixed(1)} s at first, and a new training step in ${median} s (at worst ${worst} s).`,
    );
  }
  console.log(`${STEPS} Parquet files of ${GROUPS * SIZE} samples.`);
  const [tables, auditor] = [
    followTables([run], {}, {})[Symbol.asyncIterator](),
    new Auditor({ isFollowed: true }),
  ];
  await timeNewSteps("The report", async (samples) => {
    while ((await auditor.audit((await tables.next()).value, {})).runs[0].samples < samples);
  });
  const view = await Workbench.open({ path: run, read: {}, labeller: "bench" });
  await timeNewSteps("The view", async (samples) => {
    let stop = (): void => undefined;
    await new Promise(
      (resolve) => (stop = view.watch(({ surveyed }) => surveyed >= samples && resolve(surveyed))),
    );
    stop();
  });
  await view.close();

  const steps = Array.from({ length: 30 }, (_, at) => stepRows(at, at / 30, 2));
  async function hasAlarm(order: typeof steps, name: string): Promise<boolean> {
    const path = join(folder, `${name}.jsonl`);
    writeFileSync(
      path,
      order.flatMap((rows, step) => rows.map((row) => `${JSON.stringify({ ...row, step })}\n`)).join(""),
    );
    const [{ statements, trends }] = (await new Auditor({}).audit(await openTables([path], {}, {}), {})).runs;
    return (
      trends.some(({ change }) => change) ||
      statements.some(({ kind }) => kind === "phrase" || kind === "dead-term")
    );
  }
  let alarms = 0;
  for (let trial = 0; trial < TRIALS; trial++)
    alarms += Number(await hasAlarm(shuffled(steps, random), `shuffled-${trial}`));
  console.log(
    `In order, a run of 30 training steps gets ${(await hasAlarm(steps, "ordered")) ? "a" : "no"} finding. Shuffled, ${alarms} of ${TRIALS} do.`,
  );
});
