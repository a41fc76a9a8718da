import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { runOverRows } from "../../../src/datasets/run";
import { jsonl, scratchFile } from "../helpers/files";

const rowsOf = (problems) => jsonl([...problems].map((problem) => ({ problem, solution: "s" })));

function setUp(problems) {
  const path = scratchFile("rows.jsonl", rowsOf(problems));
  const out = `${path}.out`;
  /** Gives the problems that were worked on. */
  async function run({ stopAfter = "", failOn = "", ...plan } = {}) {
    let worked = "";
    const controller = new AbortController();
    const work = async ({ problem }) => {
      worked += problem;
      if (failOn.includes(problem)) throw new Error("no answer");
      return { result: problem.toUpperCase() };
    };
    const lines = runOverRows(
      { dataset: await openDataset(path), out, identity: "one", activity: "Working", work, ...plan },
      { signal: controller.signal },
    );
    try {
      for await (const line of lines) if (stopAfter && line.result === stopAfter) controller.abort();
    } catch (error) {
      if (!stopAfter) throw error;
    }
    return worked;
  }
  const stored = () =>
    readFileSync(out, "utf8")
      .trim()
      .split("\n")
      .map((text) => JSON.parse(text))
      .map((line) => `${line.row}${line.result ?? "!"}`)
      .join(" ");
  return { path, out, run, stored };
}

it("resumes after a cancelled run and a torn line", async () => {
  const { out, run, stored } = setUp("abcde");
  await run({ stopAfter: "B" });
  appendFileSync(out, '{"version":1,"row":2,"ke');
  expect(await run({ concurrency: 3 })).toBe("cde");
  expect(stored()).toBe("0A 1B 2C 3D 4E");
  expect(await run()).toBe("");
});

it("redoes only the rows that changed, wherever the others moved, even across a stop", async () => {
  const { path, out, run, stored } = setUp("abcd");
  await run();
  writeFileSync(path, rowsOf("axdcb"));
  expect((await run({ stopAfter: "X" })) + (await run())).toBe("x");
  expect(stored()).toBe("0A 1X 2D 3C 4B");
  expect(existsSync(`${out}.earlier`)).toBe(false);
  writeFileSync(path, rowsOf("ax"));
  await run();
  expect(stored()).toBe("0A 1X");
});

it("mends a damaged file, and lets two runs of one process take turns", async () => {
  const { out, run, stored } = setUp("abc");
  await run();
  writeFileSync(out, readFileSync(out).fill(0, 0, 30));
  expect((await Promise.all([run(), run()])).join("")).toBe("a");
  expect(stored()).toBe("0A 1B 2C");
});

it("redoes everything for another model", async () => {
  const { run } = setUp("ab");
  await run();
  expect(await run({ identity: "two" })).toBe("ab");
});

it("retries a failed row next time, and stops when every row fails", async () => {
  const { run, stored } = setUp("abcdefg");
  await run({ failOn: "b" });
  expect(stored()).toBe("0A 1! 2C 3D 4E 5F 6G");
  expect(await run()).toBe("b");
  await expect(run({ identity: "down", failOn: "abcdefg" })).rejects.toThrow(
    "5 failures in a row: no answer",
  );
});

it("writes over neither its input, another file nor a newer release's results", async () => {
  const { path, run } = setUp("a");
  await expect(run({ out: path })).rejects.toThrow("is the input");
  await expect(run({ out: scratchFile("notes.txt", "mine") })).rejects.toThrow("holds no Misstep results");
  await expect(run({ out: scratchFile("new.jsonl", '{"version":2,"row":0}\n') })).rejects.toThrow(
    "Update Misstep",
  );
});

it("refuses to write beside another process's run, and takes over from one that died", async () => {
  const { out, run, stored } = setUp("ab");
  const other = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"]);
  writeFileSync(`${out}.lock`, `${other.pid} ${hostname()}`);
  await expect(run()).rejects.toThrow(
    `Another run (process ${other.pid} on ${hostname()}) is writing ${out}`,
  );
  other.kill();
  await once(other, "exit");
  expect([await run(), stored(), existsSync(`${out}.lock`)]).toEqual(["ab", "0A 1B", false]);

  writeFileSync(`${out}.lock`, `${other.pid} another-machine`);
  await expect(run()).rejects.toThrow(`If there is none, delete ${out}.lock`);
});
