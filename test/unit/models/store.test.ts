import { existsSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { MANIFEST_FILE } from "../../../src/models/manifest";
import { listModels, modelFolder, resolveModel } from "../../../src/models/store";
import { misstep } from "../helpers/cli";
import { scratchDir, scratchFile } from "../helpers/files";
import { editJson, expectClose, expectedFor, fixture, solutions } from "./fixtures";

beforeEach(() => {
  process.env.MISSTEP_HOME = scratchDir();
});

const add = (checkpoint: string, ...options: string[]) =>
  misstep("model", "import", fixture(checkpoint), ...options);

describe("misstep model", () => {
  it("imports, lists and removes", async () => {
    expect((await misstep("model", "list")).stdout).toContain("No model is imported yet");
    expect((await add("qwen-prm")).stdout).toContain("Imported qwen-prm (qwen, int8");
    expect((await add("qwen3", "--family", "language", "--name", "judge", "--precision", "int4")).code).toBe(
      0,
    );
    expect((await misstep("model", "list", "--json")).lines()).toMatchObject([
      { name: "judge", role: "language", precision: "int4", folder: modelFolder("judge") },
      { name: "qwen-prm", role: "prm", family: "qwen", precision: "int8" },
    ]);
    expect((await misstep("model", "remove", "judge")).code).toBe(0);
    expect((await misstep("model", "list")).stdout).toMatch(/^Name .*\nqwen-prm +prm +qwen +int8 +\d+ kB\n$/);
  });

  it("scores by a folder written with --out, with the exact findings beside the scores", async () => {
    const out = join(scratchDir(), "prm");
    await add("trl-lora", "--out", out, "--precision", "fp32", "--separator", "\\n\\n");
    const rows = scratchFile("rows.jsonl", JSON.stringify(solutions[0]));
    const [line] = (await misstep("score", rows, "--model", out, "--device", "cpu", "--json")).lines();
    expect(line.model).toBe("prm");
    expectClose(
      line.steps.map(({ score }: any) => score),
      expectedFor("trl-lora").cases[0].scores,
    );
    expect(line.steps[1].findings[0].message).toContain("408");
  });

  it("takes a plain checkpoint for a language model, says so, and will not score with it", async () => {
    expect((await add("llama")).stderr).toMatch(/plain language model.*--family math-shepherd or rlhflow/s);
    const { code, stderr } = await misstep(
      "score",
      scratchFile("rows.jsonl", JSON.stringify(solutions[0])),
      "--model",
      "llama",
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining("not a PRM")]);
  });

  it("removes nothing outside the store", async () => {
    const out = join(scratchDir(), "prm");
    await add("trl", "--out", out);
    for (const name of [out, "..", "", "absent"])
      expect((await misstep("model", "remove", name)).code).toBe(2);
    expect(existsSync(out)).toBe(true);
  });

  it.each(["builtin", "../up", "a/b", "x.partial"])("refuses the name %s", async (name) => {
    expect(await add("trl", "--name", name)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot name a model"),
    });
  });
});

describe("a stored model", () => {
  it.each<[string, (folder: string) => unknown, RegExp]>([
    [
      "a cut file",
      (folder) => truncateSync(join(folder, "weights-0.bin"), 10),
      /weights-0.bin has 10 bytes instead of/,
    ],
    ["a broken manifest", (folder) => truncateSync(join(folder, MANIFEST_FILE), 10), /cannot be read/],
    ["a wrong field", (folder) => editJson(folder, MANIFEST_FILE, { threshold: 7 }), /no valid "threshold"/],
    [
      "a newer format",
      (folder) => editJson(folder, MANIFEST_FILE, { version: 4 }),
      /format version 4.*Update Misstep/,
    ],
  ])("with %s is refused, listed with its problem, and removable", async (_, damage, problem) => {
    await add("trl");
    damage(modelFolder("trl"));
    await expect(resolveModel("trl")).rejects.toThrow(problem);
    expect(await listModels()).toMatchObject([
      { name: "trl", role: null, problem: expect.stringMatching(problem) },
    ]);
    await misstep("model", "remove", "trl");
    expect(await listModels()).toEqual([]);
  });

  it("that is unknown gets the known names, and a raw checkpoint gets told to import", async () => {
    await add("trl");
    await expect(resolveModel("tlr")).rejects.toThrow("The imported models are: trl.");
    await expect(resolveModel(fixture("trl"))).rejects.toThrow("misstep model import");
  });
});
