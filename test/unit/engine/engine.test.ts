import { once } from "node:events";
import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { startEngine } from "../../../scripts/bench/editor/engine";
import { killWhileLabelling } from "../../../scripts/bench/editor/kill-labelling";
import { ROOT } from "../../../scripts/lib/processes";
import { EngineClient } from "../../../src/engine/client";
import type { ModelMethods } from "../../../src/engine/protocol";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";

// These run dist/engine.js, which `npm test` builds first.
const engine = startEngine<ModelMethods>("models");
afterAll(() => engine.dispose());

const model = { model: "builtin" };
const solution = { problem: "What is 2 + 2?", steps: ["2 + 2 = 5"] };
const ROWS = 4000;
const dataset = () =>
  scratchFile(
    "rows.jsonl",
    jsonl(
      Array.from({ length: ROWS }, (_, at) => ({
        problem: `What is ${at} + 1?`,
        steps: [`${at} + 1 = ${at + 1}`],
      })),
    ),
  );
const storedRows = (path) =>
  readFileSync(`${path}.scores.jsonl`, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).row);

/** Starts scoring, and resolves once it is under way. */
function startScoring(path, signal?) {
  return new Promise<any>((resolve) => {
    const run = engine.call(
      "score",
      { files: [path], model },
      { signal, onProgress: ({ done }) => done > 300 && resolve({ run }) },
    );
  });
}

it("serves the open editor in the middle of a dataset run, and cancels the run", async () => {
  const controller = new AbortController();
  const { run } = await startScoring(dataset(), controller.signal);
  const first = await Promise.race([run, engine.call("rate", { model, solution })]);
  expect(first.rating.steps[0].findings[0].message).toBe("2 + 2 is 4, not 5");
  controller.abort();
  await expect(run).rejects.toMatchObject({ name: "AbortError" });
});

it("says that it was killed in mid-run, restarts and resumes", async () => {
  const path = dataset();
  const { run } = await startScoring(path);
  process.kill(engine.pid, "SIGKILL");
  await expect(run).rejects.toThrow(/engine stopped.*try again/);
  expect(await engine.call("score", { files: [path], model })).toMatchObject({
    solutions: ROWS,
    failedRows: 0,
  });
  expect(storedRows(path)).toEqual([...Array(ROWS).keys()]);
});

it("sends the exact checks even when the model cannot be opened", async () => {
  const updates = [];
  await expect(
    engine.call(
      "rate",
      { model: { model: "missing" }, solution },
      { onUpdate: (checks) => updates.push(checks) },
    ),
  ).rejects.toThrow(/missing/);
  expect(updates[0].checks[0].findings).toHaveLength(1);
});

it("ends with its parent, leaving whole lines", async () => {
  const path = dataset();
  const child = fork(join(ROOT, "dist", "engine.js"), ["models"], { execArgv: [] });
  child.send({ id: 0, method: "score", params: { files: [path], model } });
  await once(child, "message");
  child.disconnect();
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(storedRows(path).length).toBeLessThan(ROWS);
});

it("names a Node.js that cannot be started", async () => {
  const broken = new EngineClient<ModelMethods>({
    script: "engine.js",
    role: "models",
    nodePath: () => "no-such-node",
    log() {},
  });
  await expect(broken.call("rate", { model, solution })).rejects.toThrow(
    "cannot start with no-such-node: no such file",
  );
});

it("loses no acknowledged label when it is killed at random moments", async () => {
  const { acknowledged, lost } = await killWhileLabelling(join(scratchDir(), "rows.jsonl"), 8);
  expect([acknowledged >= 8, lost]).toEqual([true, 0]);
});
