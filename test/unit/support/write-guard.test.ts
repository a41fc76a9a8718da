import { spawnSync } from "node:child_process";
import {
  existsSync,
  linkSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import * as fs from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { LabelLog } from "../../../src/labels/log";
import { renameWithRetry } from "../../../src/support/atomic-file";
import { clearCache } from "../../../src/support/cache";
import { fingerprint } from "../../../src/support/hash";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

vi.mock("node:fs/promises", async (original) => {
  const real: any = await original();
  return { ...real, rename: vi.fn(real.rename) };
});

const ROWS = Array.from({ length: 24 }, (_, at) => ({
  problem: `What is ${at >> 1} + 0?`,
  steps: [`It is \\boxed{${(at >> 1) + (at % 2)}}.`],
  labels: [at % 2 ? -1 : 1],
  answer: String(at >> 1),
}));

let file: string, folder: string;
const run = (line: string) =>
  misstep(...line.split(" ").map((word) => (/\.(jsonl?|parquet)$/.test(word) ? join(folder, word) : word)));
const contents = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]);

beforeEach(async () => {
  file = scratchFile("rows.jsonl", jsonl(ROWS));
  folder = dirname(file);
  await (
    await LabelLog.open(file)
  ).labelSteps(ROWS[0], [{ step: 0, label: 1 }], { labeller: "a", origin: "person" });
  await run("score rows.jsonl");
});

describe("a write that would destroy something", () => {
  it.each([
    ["best-of-n rows.jsonl --winners rows.jsonl.labels.jsonl", "label log"],
    ["best-of-n rows.jsonl --winners rows.jsonl", "is the input"],
    ["export rows.jsonl.labels.jsonl --to trl --out rows.jsonl", "source of the labels"],
    ["export rows.jsonl --to trl --out rows.jsonl.scores.jsonl", "holds a score file"],
    ["export rows.jsonl --to trl --out rows.jsonl.samples.jsonl", "place for generated samples"],
    ["export rows.jsonl --to trl --out link.jsonl", "label log"],
    ["export rows.jsonl --to trl --out copy.jsonl", "holds a label log"],
    ["export rows.jsonl --to trl --out own.jsonl --validation 0.5", "own.validation.jsonl exists"],
    ["score rows.jsonl --out rows.jsonl.labels.jsonl", "label log"],
    ["score rows.jsonl --out own.validation.jsonl", "holds no Misstep results"],
    ["search rows.jsonl --generator URL --samples 2 --out rows.jsonl.scores.jsonl", "holds a score file"],
    ["rollout rows.jsonl --generator URL --dreamprm rows.jsonl.scores.jsonl", "holds a score file"],
  ])("is refused before any work: %s", async (line, cause) => {
    symlinkSync(`${file}.labels.jsonl`, join(folder, "link.jsonl"));
    linkSync(`${file}.labels.jsonl`, join(folder, "copy.jsonl"));
    scratchFile("own.validation.jsonl", jsonl([{ prompt: "p", completions: ["s"], labels: [true] }]), folder);
    const server = await scriptedServer({ reply: () => "\\boxed{1}" });
    const before = contents();
    expect(await run(line.replace("URL", server.url))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
    expect([contents(), server.requests]).toEqual([before, []]);
  });

  it("knows generated samples under any name", async () => {
    const { url } = await scriptedServer({ reply: () => "\\boxed{1}" });
    await run(`search rows.jsonl --generator ${url} --samples 1 --out mine.jsonl`);
    for (const line of ["score rows.jsonl --out mine.jsonl", "export rows.jsonl --to trl --out mine.jsonl"])
      expect((await run(line)).stderr).toContain("holds generated samples");
  });
});

it.each(["jsonl", "json", "parquet"])(
  "lets an export replace its own earlier .%s files, and not edited ones",
  async (ending) => {
    const line = `export rows.jsonl --to trl --out out.${ending} --validation 0.5`;
    expect((await run(line)).code).toBe(0);
    await run(`score out.${ending}`);
    expect((await run(`${line} --seed 1`)).code).toBe(0);
    await fs.rm(join(folder, `out.${ending}.scores.jsonl`));
    await clearCache();
    expect((await run(line)).code).toBe(0);
    utimesSync(join(folder, `out.validation.${ending}`), new Date(), new Date(Date.now() + 60_000));
    expect((await run(line)).code).toBe(2);
  },
);

it("finds an unwritable place before it trains", async () => {
  const { code, stderr } = await misstep("train", file, "--out", join(file, "model"));
  expect([code > 0, stderr]).toEqual([true, expect.stringMatching(/^misstep: Cannot write/)]);
});

it("clears the partial files of dead runs, and leaves those of live ones", async () => {
  const machine = fingerprint(hostname()).slice(0, 6);
  const [dead, live, old, recent] = [
    `${spawnSync(process.execPath, ["-e", ""]).pid}-${machine}-`,
    `${process.ppid}-${machine}-`,
    "",
    "1-abcdef-",
  ].map((owner) => scratchFile(`other.jsonl.${owner}0123abcd.partial`, "half", folder));
  utimesSync(old, 0, 0);
  await run("export rows.jsonl --to trl --out out.jsonl");
  expect([dead, live, old, recent].map((path) => existsSync(path))).toEqual([false, true, false, true]);
});

it("tries a rename again on Windows while the file is held", async () => {
  const { platform } = process;
  Object.defineProperty(process, "platform", { value: "win32" });
  onTestFinished(() => void Object.defineProperty(process, "platform", { value: platform }));
  const held = Object.assign(new Error("held"), { code: "EBUSY" });
  vi.mocked(fs.rename).mockRejectedValueOnce(held).mockRejectedValueOnce(held);
  await renameWithRetry(file, `${file}.moved`);
  renameSync(`${file}.moved`, file);
  await expect(renameWithRetry(`${file}.none`, file)).rejects.toMatchObject({ code: "ENOENT" });
});
