import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { openLanguageModel } from "../../../src/models/chat/open";
import { chooseFiles } from "../../../src/models/gguf/choose-files";
import { GgufModel } from "../../../src/models/gguf/gguf-model";
import { checkLlamaServer } from "../../../src/models/gguf/program";
import { importModel } from "../../../src/models/import/import-model";
import { resolveModel } from "../../../src/models/store";
import { openScorer } from "../../../src/scoring/open";
import { scratchDir, scratchFile } from "../helpers/files";

afterEach(() => vi.unstubAllEnvs());

async function add(source, request = {}) {
  return ((await importModel({ source, out: join(scratchDir(), "judge"), ...request }, {})) as any).model;
}

describe("choosing files", () => {
  const split = ["F16/m-F16-00001-of-00002.gguf", "F16/m-F16-00002-of-00002.gguf"];
  const files = ["m-Q8_0.gguf", "m-Q4_K_M.gguf", ...split, "mmproj-BF16.gguf", "mmproj-F16.gguf"];

  it("takes the usual quantisation or the one named, with all parts and the projector", () => {
    expect(chooseFiles({ name: "a/b", files }).parts).toEqual(["m-Q4_K_M.gguf"]);
    expect(chooseFiles({ name: "a/b", files }, "f16")).toEqual({
      name: "m-F16",
      quantisation: "F16",
      parts: split,
      projector: "mmproj-F16.gguf",
    });
  });

  it("says what there is, and what is missing", () => {
    expect(() => chooseFiles({ name: "a/b", files }, "Q2_K")).toThrow("It has F16, Q4_K_M, Q8_0.");
    expect(() => chooseFiles({ name: "a/b", files: split.slice(1) })).toThrow("split into 2 files");
    expect(() => chooseFiles({ name: "a/b", files: ["x-Q8_0.gguf", "y-Q8_0.gguf"] })).toThrow("a/b:x-Q8_0");
  });
});

describe("import", () => {
  it("copies a file as a language model, which is no PRM", async () => {
    const model = await add(scratchFile("m-q8_0.gguf", "GGUF weights"));
    expect(model).toMatchObject({ role: "language", family: "gguf", precision: "Q8_0" });
    expect(readdirSync(model.folder).sort()).toEqual(["m-q8_0.gguf", "misstep-model.json"]);
    await expect(openScorer({ model: model.folder }, {})).rejects.toThrow("name it as judge:");
  });

  it.each([
    ["version https://git-lfs", {}, "not a GGUF file"],
    ["GGUF qwen3.pooling_type\x04\0\0\0\x03\0\0\0", {}, "embedding models are not supported"],
    ["GGUF", { family: "qwen" }, "original checkpoint"],
    ["GGUF", { precision: "int4" }, "--precision does not apply"],
  ])("refuses %j with %j", async (content, request, message) => {
    await expect(add(scratchFile("m.gguf", content), request)).rejects.toThrow(message);
  });

  it("gives the install command when llama.cpp is missing", async () => {
    vi.stubEnv("PATH", scratchDir());
    vi.stubEnv("MISSTEP_LLAMA_SERVER", undefined);
    const { folder } = await add(scratchFile("m.gguf", "GGUF"));
    await expect(openLanguageModel({ model: folder }, {})).rejects.toThrow(
      /Install it with `\w+ install .*llama.cpp`/,
    );
  });
});

/** Replies with its process id. It dies at a request if a file named "crash" lies beside it, and removes that file. */
const STAND_IN = `#!${process.execPath}
const fs = require("node:fs");
const option = (name) => process.argv[process.argv.indexOf(name) + 1];
if (process.argv.includes("--list-devices")) return console.log("Available devices:\\n  CUDA0: A100 (81000 MiB)");
if (fs.readFileSync(option("--model"), "utf8").includes("broken")) {
  console.error("error loading model: unknown architecture\\nexiting due to model loading error");
  process.exit(1);
}
require("node:http").createServer((request, response) => {
  if (request.headers.authorization !== "Bearer " + process.env.LLAMA_API_KEY) return response.writeHead(401).end();
  if (request.method === "GET") return response.end(JSON.stringify({ data: [{ id: "m", owned_by: "llamacpp" }] }));
  if (fs.existsSync(__dirname + "/crash")) process.exit(fs.rmSync(__dirname + "/crash") ?? 1);
  const choices = [{ delta: { content: String(process.pid) }, finish_reason: "stop" }];
  response.end("data: " + JSON.stringify({ choices }) + "\\n\\ndata: [DONE]\\n\\n");
}).listen(option("--port"), option("--host"));
`;

describe.skipIf(process.platform === "win32")("the server", () => {
  function install() {
    const folder = scratchDir();
    writeFileSync(join(folder, "llama-server.cjs"), STAND_IN, { mode: 0o755 });
    vi.stubEnv("MISSTEP_LLAMA_SERVER", join(folder, "llama-server.cjs"));
    return folder;
  }
  async function open(content, idleMs?) {
    const { folder } = await add(scratchFile("m.gguf", content));
    return GgufModel.open((await resolveModel(folder)) as any, "auto", {}, idleMs);
  }
  const pidOf = async (model, job = {}) =>
    Number((await model.generate({ messages: [{ role: "user", content: "Hi" }], maxTokens: 9 }, job)).text);

  it("starts again after a crash, says so, and ends with the model", async () => {
    const folder = install();
    const model = await open("GGUF");
    const first = await pidOf(model);
    expect(await pidOf(model)).toBe(first);
    writeFileSync(join(folder, "crash"), "");
    const onNotice = vi.fn();
    const second = await pidOf(model, { onNotice });
    expect(second).not.toBe(first);
    expect(onNotice).toHaveBeenCalledWith(expect.stringContaining("Starting it again"));
    await model.dispose();
    expect(() => process.kill(second, 0)).toThrow("ESRCH");
  }, 30_000);

  it("stops when idle, and comes back", async () => {
    install();
    const model = await open("GGUF", 50);
    const first = await pidOf(model);
    await vi.waitFor(() => expect(() => process.kill(first, 0)).toThrow("ESRCH"), 15_000);
    expect(await pidOf(model)).not.toBe(first);
    await model.dispose();
  }, 30_000);

  it("gives llama.cpp's reason for a model that does not load", async () => {
    install();
    await expect(open("GGUF broken")).rejects.toThrow("unknown architecture");
  }, 30_000);

  it("lists its devices", async () => {
    install();
    expect((await checkLlamaServer({})).devices).toEqual(["CUDA0: A100 (81000 MiB)"]);
  }, 30_000);
});
