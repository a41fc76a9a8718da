import { setTimeout as sleep } from "node:timers/promises";
import type { FileMethods } from "../../../src/engine/protocol";
import { DEFAULT_QUERY } from "../../../src/engine/workbench/query";
import type { Query, WorkbenchStatus } from "../../../src/engine/workbench/types";
import { quantile } from "../../../src/support/numbers";
import { cpuSeconds, peakMemory, startEngine } from "./engine";

const ROUNDS = 5;
const byReward = { column: "reward", isDescending: true };

const QUERIES: Record<string, Partial<Query>> = {
  "List, filtered": { search: "not correct and reward > 0.05" },
  "List, sorted by reward": { order: byReward },
  "Table, filtered": { mode: "table", search: "correct and train_step >= 100" },
  "Table, filtered and sorted by reward": { mode: "table", search: "correct", order: byReward },
  "Table, sorted by answer": { mode: "table", order: { column: "answer" } },
  "Table, grouped by training step": { mode: "table", groupBy: "train_step" },
};

/** Opens a file in a fresh engine, and times each query once its columns are filled. Gives the lines of a table. */
export async function timeQueries(path: string): Promise<string[][]> {
  const bench = { path, read: {}, labeller: "bench" };
  const files = startEngine<FileMethods>("files");
  let status: WorkbenchStatus | undefined;
  let showing = 0;
  files.call("watchDataset", bench, { onUpdate: (update) => (status = update) }).catch(() => undefined);
  async function ask(change: Partial<Query>): Promise<[page: number, figures: number]> {
    const asked = { ...bench, view: "bench", query: { ...DEFAULT_QUERY, ...change } };
    const started = performance.now();
    await files.call("readPage", { ...asked, showing: showing++, from: 0, count: 80, selected: null });
    const paged = performance.now() - started;
    await files.call("readOverview", asked);
    return [paged, performance.now() - started];
  }
  async function until(isReached: () => boolean | Promise<boolean>): Promise<void> {
    while (!(await isReached())) await sleep(1000);
  }

  await until(() => status?.progress === null);
  const lines = [["Opening, CPU s", cpuSeconds(files.pid).toFixed(1)]];
  await until(async () => {
    const query: Query = { ...DEFAULT_QUERY, mode: "table", groupBy: "train_step" };
    const { distributions, groups } = await files.call("readOverview", { ...bench, view: "bench", query });
    return [...Object.values(distributions), groups!].every(({ isPartial }) => !isPartial);
  });
  lines.push(["And filling the table's columns, CPU s", cpuSeconds(files.pid).toFixed(1)]);
  const times = Object.keys(QUERIES).map((): number[][] => []);
  // In turn, so that no query finds its own order or figures left from the last round.
  for (let round = 0; round < ROUNDS; round++)
    for (const [at, query] of Object.values(QUERIES).entries()) times[at].push(await ask(query));
  for (const [at, name] of Object.keys(QUERIES).entries()) {
    const [page, figures] = [0, 1].map((part) =>
      quantile(
        times[at].map((each) => each[part]),
        0.5,
      ).toFixed(0),
    );
    lines.push([`${name}, ms`, `${page} (${figures})`]);
  }
  lines.push(["Peak memory, MB", peakMemory(files.pid).toFixed(0)]);
  files.dispose();
  return lines;
}
