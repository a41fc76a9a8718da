import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { appendFile, statfs } from "node:fs/promises";
import { dirname, join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { importModel } from "../../../src/models/import/import-model";
import { readManifest } from "../../../src/models/manifest";
import type { ImportRequest } from "../../../src/models/types";
import { scratchDir, scratchFile } from "../helpers/files";
import {
  copyOf,
  editJson,
  expectClose,
  expectedFor,
  fixture,
  imported,
  languageModelFor,
  scorerFor,
  scoresOf,
  solutions,
} from "./fixtures";

vi.mock("node:fs/promises", async (original) => {
  const real = await original<typeof import("node:fs/promises")>();
  return { ...real, statfs: vi.fn(real.statfs), appendFile: vi.fn(real.appendFile) };
});

/** Expects the import to fail with this message, and to leave nothing behind. */
async function expectRefusal(
  source: string,
  message: RegExp,
  request: Partial<ImportRequest> = {},
  job = {},
) {
  const parent = scratchDir();
  await expect(importModel({ source, out: join(parent, "model"), ...request }, job)).rejects.toThrow(message);
  expect(readdirSync(parent)).toEqual([]);
}

const withConfig = (changes: object) => editJson(copyOf("trl"), "config.json", changes);

function changed(checkpoint: string, file: string, change: (path: string) => void) {
  const folder = copyOf(checkpoint);
  change(join(folder, file));
  return folder;
}

describe("a checkpoint that cannot be imported", () => {
  it.each<[string, () => string, RegExp]>([
    ["another architecture", () => withConfig({ model_type: "gpt2" }), /unsupported architecture "gpt2"/],
    [
      "quantised weights",
      () => withConfig({ quantization_config: { quant_method: "awq" } }),
      /already quantised \(awq\)/,
    ],
    [
      "a classifier of two classes",
      () => withConfig({ architectures: ["Qwen3ForSequenceClassification"] }),
      /into 2 classes/,
    ],
    [
      "unknown rope scaling",
      () => withConfig({ rope_scaling: { type: "longrope" } }),
      /"longrope" is not supported/,
    ],
    ["a missing size", () => withConfig({ hidden_size: null }), /config.json of .* no valid hidden_size/],
    [
      "sizes that the tensors belie",
      () => withConfig({ intermediate_size: 128 }),
      /gate_proj.weight .* \[96, 64\], but \[128, 64\]/,
    ],
    ["too few layers", () => withConfig({ num_hidden_layers: 3 }), /no tensor layers.2/],
    ["too many layers", () => withConfig({ num_hidden_layers: 1 }), /more layers than/],
    ["no config", () => changed("trl", "config.json", rmSync), /has no config.json/],
    [
      "a broken config",
      () => changed("trl", "config.json", (path) => truncateSync(path, 20)),
      /not valid JSON/,
    ],
    ["no tokenizer", () => changed("trl", "tokenizer.json", rmSync), /has no tokenizer/],
    ["no weights", () => changed("trl", "model.safetensors", rmSync), /has no weights/],
    [
      "a missing shard",
      () => changed("qwen-prm", "model-00002-of-00002.safetensors", rmSync),
      /missing 1 shard of its 2: model-00002/,
    ],
    [
      "a cut file",
      () => changed("trl", "model.safetensors", (path) => truncateSync(path, 50_000)),
      /model.safetensors is cut short/,
    ],
    [
      "an LFS pointer",
      () =>
        changed("trl", "model.safetensors", (path) =>
          writeFileSync(path, "version https://git-lfs.github.com/spec/v1"),
        ),
      /Git LFS pointer/,
    ],
    [
      "NaN weights",
      () =>
        changed("trl", "model.safetensors", (path) =>
          writeFileSync(path, readFileSync(path).fill(255, 200_000, 200_400)),
        ),
      /holds NaN/,
    ],
    ["DoRA", () => editJson(copyOf("lora-head"), "adapter_config.json", { use_dora: true }), /uses DoRA/],
    ["an adapter without its base", () => copyOf("lora-head"), /base model of the adapter .* --base/],
    ["a file", () => fixture("trl", "config.json"), /is a file/],
    ["nothing", () => join(scratchDir(), "absent"), /There is no folder/],
  ])("names the cause: %s", (_, source, message) => expectRefusal(source(), message));

  it.each([
    ["qwen2", "qwen", /no reward head \(no tensor score.0.weight\).*plain language model/],
    ["qwen2", "skywork", /no reward head/],
    ["qwen2", "trl", /no reward head/],
    ["qwen2", "lora-head", /no reward head/],
    ["trl", "language", /has no lm_head/],
    ["ready-export", "trl", /PRM needs its original checkpoint/],
  ] as const)("refuses %s as %s", (checkpoint, family, message) =>
    expectRefusal(fixture(checkpoint), message, { family }),
  );
});

describe("an import that is interrupted", () => {
  it("by a cancel leaves nothing", () => {
    const controller = new AbortController();
    return expectRefusal(
      fixture("trl"),
      /abort/i,
      {},
      { signal: controller.signal, onProgress: () => controller.abort() },
    );
  });

  it("by too little space says how much is needed", () => {
    vi.mocked(statfs).mockResolvedValueOnce({ blocks: 9, bavail: 1, bsize: 4096 } as any);
    return expectRefusal(fixture("trl"), /disk is too full: .* needs \d+ kB, and only 5 kB is free/);
  });

  it("by a disk that fills up keeps the model that it was to replace", async () => {
    const out = await imported("trl");
    vi.mocked(appendFile).mockRejectedValueOnce(
      Object.assign(new Error(), { code: "ENOSPC", syscall: "write" }),
    );
    await expect(importModel({ source: fixture("skywork"), out, replace: true }, {})).rejects.toThrow(
      "the disk is full",
    );
    expect(await readManifest(out)).toMatchObject({ family: "trl" });
    expect(readdirSync(dirname(out))).toEqual(["model"]);
  });

  it("by a kill is cleared away by the next one", async () => {
    const parent = scratchDir();
    scratchFile("model.0123abcd.partial/weights-0.bin", "half", parent);
    mkdirSync(join(parent, "model.notes.partial"));
    await importModel({ source: fixture("trl"), out: join(parent, "model") }, {});
    expect(readdirSync(parent).sort()).toEqual(["model", "model.notes.partial"]);
  });
});

describe("an import", () => {
  it("asks which family a plain language model is, and writes nothing", async () => {
    const out = join(scratchDir(), "model");
    const { askFamily }: any = await importModel({ source: fixture("llama"), out }, {});
    expect(askFamily.map(({ family }: any) => family)).toEqual(["language", "math-shepherd", "rlhflow"]);
    expect(existsSync(out)).toBe(false);
  });

  it("takes an adapter's base and separator from the request", async () => {
    const adapter = changed("trl-lora", "misstep.json", rmSync);
    const scorer = await scorerFor(await imported(adapter, { base: fixture("qwen2"), separator: "\n\n" }));
    expectClose(await scoresOf(scorer, solutions[0]), expectedFor("trl-lora").cases[0].scores);
  });

  it("has a revision that changes with the answers, and only then", async () => {
    const requests: Partial<ImportRequest>[] = [
      {},
      { name: "other" },
      { precision: "int8" },
      { separator: "\n\n" },
    ];
    const revisions = [];
    for (const request of requests)
      revisions.push((await readManifest(await imported("trl", request))).revision);
    expect(revisions[1]).toBe(revisions[0]);
    expect(new Set(revisions).size).toBe(3);
  });

  it("writes into an empty folder, but over neither a model nor other files", async () => {
    const [out, source] = [scratchDir(), fixture("trl")];
    await importModel({ source, out }, {});
    await expect(importModel({ source, out }, {})).rejects.toThrow("already a model");
    scratchFile("notes.txt", "mine", out);
    await expect(importModel({ source, out, replace: true }, {})).rejects.toThrow("would delete notes.txt");
    truncateSync(join(out, "head.onnx"));
    await expect(importModel({ source, out, replace: true }, {})).rejects.toThrow("Delete it first");
    const own = copyOf("trl");
    await expect(importModel({ source: own, out: own, replace: true }, {})).rejects.toThrow("is not empty");
  });
});

describe("a ready export", () => {
  it("runs with a float16 cache too", async () => {
    const folder = await imported(changed("ready-export", "onnx/model.onnx", rmSync), {
      precision: undefined,
    });
    expect(await readManifest(folder)).toMatchObject({ decoder: { precision: "fp16" } });
    const choose = async (model: string) =>
      (await (
        await languageModelFor(model)
      ).choose({ messages: [{ role: "user", content: "Hi" }] }, ["a b", "c d"], {}))!.map(Math.log);
    expectClose(await choose(folder), await choose(await imported("ready-export")), 0.05);
  });

  it("names the precisions that it has", () =>
    expectRefusal(fixture("ready-export"), /no int4 export; it has fp32, fp16/, { precision: "int4" }));

  it("is refused if it does not run", () =>
    expectRefusal(
      changed("ready-export", "onnx/model.onnx_data", rmSync),
      /not an ONNX export that Misstep can run/,
    ));
});
