import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { parseHubId } from "../../../src/models/hub/hub-source";
import { importModel } from "../../../src/models/import/import-model";
import { readManifest } from "../../../src/models/manifest";
import type { ImportRequest } from "../../../src/models/types";
import type { Job, Progress } from "../../../src/support/job";
import { scratchDir, scratchFile } from "../helpers/files";
import {
  copyOf,
  editJson,
  expectClose,
  expectedFor,
  fixture,
  imported,
  scorerFor,
  scoresOf,
  solutions,
} from "./fixtures";
import { type Handler, listen, sendJson } from "./loopback";

const COMMIT = "a".repeat(40);
const WEIGHTS = "model.safetensors";
const isLarge = (file: string) => /\.(safetensors|bin)$/.test(file);

/** Serves folders as the hub serves repositories. `intercept` may answer in its place by returning true. */
async function startHub(
  repos: Record<string, string>,
  intercept?: (...args: [...Parameters<Handler>, Buffer?]) => unknown,
) {
  const downloads: { file: string; range?: string }[] = [];
  const hub = await listen((request, response) => {
    const [, repo, action, file] = /^\/(?:api\/models\/)?([^/]+\/[^/]+)\/(\w+)\/[^/?]+\/?([^?]*)/.exec(
      request.url!,
    )!;
    const bytes = action === "resolve" ? readFileSync(join(repos[repo], file)) : undefined;
    const { range } = request.headers;
    if (bytes && range !== "bytes=0-0") downloads.push({ file, range });
    if (intercept?.(request, response, range === "bytes=0-0" || !isLarge(file) ? undefined : bytes)) return;
    if (!repos[repo]) return sendJson(response, { error: "Repository not found" }, 404);
    if (action === "revision") return sendJson(response, { id: repo, sha: COMMIT });
    if (action === "tree")
      return sendJson(
        response,
        readdirSync(repos[repo]).map((path) => entry(repos[repo], path)),
      );
    const [start, end] = range ? range.slice("bytes=".length).split("-").map(Number) : [0, bytes!.length - 1];
    const headers = { etag: '"x"', "content-range": `bytes ${start}-${end}/${bytes!.length}` };
    response.writeHead(range ? 206 : 200, headers).end(bytes!.subarray(start, end + 1));
  });
  vi.stubEnv("HF_ENDPOINT", hub.url);
  return {
    ...hub,
    downloads,
    weightRanges: () => downloads.filter(({ file }) => isLarge(file)).map(({ range }) => range),
  };
}

function entry(folder: string, path: string) {
  const bytes = readFileSync(join(folder, path));
  const oid = createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
  const lfs = isLarge(path)
    ? { oid: createHash("sha256").update(bytes).digest("hex"), size: bytes.length }
    : undefined;
  return { type: "file", path, size: bytes.length, oid, lfs };
}

const trlRepo = { "lab/prm": fixture("trl") };
const add = (request: Partial<ImportRequest> = {}, job: Job = {}) =>
  importModel({ source: "lab/prm", out: join(scratchDir(), "model"), precision: "fp32", ...request }, job);
const revisionOf = async (result: any) => (await readManifest(result.model.folder)).revision;
const localRevision = async () => (await readManifest(await imported("trl"))).revision;

beforeEach(() => {
  vi.stubEnv("HF_HOME", scratchDir());
  vi.stubEnv("HF_HUB_OFFLINE", "");
});
afterEach(() => vi.unstubAllEnvs());

describe("importing from the hub", () => {
  it("downloads with progress, into the hub's cache, and only what it needs", async () => {
    const folder = copyOf("trl");
    scratchFile("optimizer.bin", "not needed", folder);
    const hub = await startHub({ "lab/prm": folder });
    const reports: Progress[] = [];
    expect(await revisionOf(await add({}, { onProgress: (report) => reports.push(report) }))).toBe(
      await localRevision(),
    );
    const size = readFileSync(fixture("trl", WEIGHTS)).length;
    expect(reports).toContainEqual({ message: "Downloading lab/prm", done: size, total: size });
    expect(hub.downloads.map(({ file }) => file)).not.toContain("optimizer.bin");
    const cache = join(process.env.HF_HOME!, "hub", "models--lab--prm");
    expect(readFileSync(join(cache, "refs", "main"), "utf8")).toBe(COMMIT);
    expect(existsSync(join(cache, "snapshots", COMMIT, WEIGHTS))).toBe(true);
  });

  it("downloads nothing that other tools have cached", async () => {
    const snapshot = join(process.env.HF_HOME!, "hub", "models--lab--prm", "snapshots", COMMIT);
    for (const file of readdirSync(fixture("trl")))
      scratchFile(file, readFileSync(fixture("trl", file)), snapshot);
    const hub = await startHub(trlRepo);
    await add();
    expect(hub.downloads).toEqual([]);
  });

  it("uses the cache when the hub is down, and says so", async () => {
    const hub = await startHub(trlRepo);
    await add();
    await hub.stop();
    const onNotice = vi.fn();
    expect(await revisionOf(await add({}, { onNotice }))).toBe(await localRevision());
    expect(onNotice.mock.calls[0][0]).toMatch(/Cannot get lab\/prm.*Using the copy in/);
  });

  it("asks nothing of the hub under HF_HUB_OFFLINE", async () => {
    const asked = vi.fn();
    await startHub(trlRepo, asked);
    vi.stubEnv("HF_HUB_OFFLINE", "1");
    await expect(add()).rejects.toThrow("HF_HUB_OFFLINE");
    expect(asked).not.toHaveBeenCalled();
  });

  it("asks for the family before it downloads any weights", async () => {
    const hub = await startHub({ "lab/prm": fixture("llama") });
    expect(await add()).toHaveProperty("askFamily");
    expect(hub.weightRanges()).toEqual([]);
  });

  it("shows no download before its question", async () => {
    await startHub({ "lab/prm": fixture("llama") });
    const messages = new Set();
    await importModel({ source: "lab/prm" }, { onProgress: ({ message }) => messages.add(message) });
    expect([...messages]).toEqual(["Reading the configuration of lab/prm"]);
  });

  it("refuses an embedding model without a question or a download", async () => {
    const folder = copyOf("qwen3");
    writeFileSync(join(folder, "modules.json"), '[{"type": "sentence_transformers.models.Pooling"}]');
    const hub = await startHub({ "lab/prm": folder });
    await expect(add()).rejects.toThrow("embedding models are not supported");
    expect(hub.weightRanges()).toEqual([]);
  });

  it("downloads only the GGUF quantisation that is named", async () => {
    const folder = scratchDir();
    for (const file of ["m-Q4_K_M.gguf", "m-Q8_0.gguf"]) writeFileSync(join(folder, file), `GGUF ${file}`);
    const hub = await startHub({ "lab/m-GGUF": folder });
    const { model }: any = await importModel({ source: "lab/m-GGUF:q8_0", out: join(scratchDir(), "m") }, {});
    expect(readFileSync(join(model.folder, "m-Q8_0.gguf"), "utf8")).toBe("GGUF m-Q8_0.gguf");
    expect(hub.downloads.map(({ file }) => file)).toEqual(["m-Q8_0.gguf"]);
  });

  it("fetches an adapter's base too", async () => {
    const adapter = editJson(copyOf("lora-head"), "adapter_config.json", {
      base_model_name_or_path: "lab/base",
    });
    await startHub({ "lab/prm": adapter, "lab/base": fixture("qwen3") });
    const scorer = await scorerFor(((await add()) as any).model.folder);
    expectClose(await scoresOf(scorer, solutions[0]), expectedFor("lora-head").cases[0].scores);
  });
});

describe("a download that goes wrong", () => {
  const sendStart: Parameters<typeof startHub>[1] = (request, response, bytes) =>
    bytes &&
    !request.headers.range &&
    response.writeHead(200, { "content-length": bytes.length }).write(bytes.subarray(0, 1000)) !== null;

  it("is cancelled at once, and later resumed", async () => {
    const hub = await startHub(trlRepo, sendStart);
    const controller = new AbortController();
    const onProgress = ({ done }: Progress) => done === 1000 && controller.abort();
    const out = join(scratchDir(), "model");
    await expect(add({ out }, { signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: "AbortError",
    });
    expect(existsSync(out)).toBe(false);
    expect(await revisionOf(await add())).toBe(await localRevision());
    expect(hub.weightRanges()).toEqual([undefined, expect.stringMatching(/^bytes=1000-/)]);
  });

  it("goes on by itself after a lost connection", async () => {
    let breakOff = () => {};
    const hub = await startHub(trlRepo, (request, response, bytes) => {
      if (bytes) breakOff = () => void response.destroy();
      return sendStart(request, response, bytes);
    });
    const onProgress = ({ done }: Progress) => done === 1000 && breakOff();
    expect(await revisionOf(await add({}, { onProgress }))).toBe(await localRevision());
    expect(hub.weightRanges()).toHaveLength(2);
  });

  it("starts over on a mirror that ignores the range", async () => {
    let isFirst = true;
    await startHub(trlRepo, (_, response, bytes) => {
      if (!bytes) return false;
      if (isFirst) response.write(bytes.subarray(0, 1000), () => response.end());
      else response.end(bytes);
      return !(isFirst = false);
    });
    expect(await revisionOf(await add())).toBe(await localRevision());
  });

  it("is made once for two imports at a time", async () => {
    const hub = await startHub(trlRepo);
    const both = await Promise.all([add(), add()]);
    expect(await Promise.all(both.map(revisionOf))).toEqual(Array(2).fill(await localRevision()));
    expect(hub.weightRanges()).toHaveLength(1);
  });

  it("waits for another process that is making it", async () => {
    const hub = await startHub(trlRepo);
    const blob = `hub/models--lab--prm/blobs/${entry(fixture("trl"), WEIGHTS).lfs!.oid}`;
    const lock = scratchFile(`${blob}.lock`, `${process.ppid} ${hostname()}`, process.env.HF_HOME);
    const size = readFileSync(fixture("trl", WEIGHTS)).length;
    const onProgress = ({ done, total }: Progress) => {
      if (total !== size || done > 0) return;
      scratchFile(blob, readFileSync(fixture("trl", WEIGHTS)), process.env.HF_HOME);
      rmSync(lock);
    };
    expect(await revisionOf(await add({}, { onProgress }))).toBe(await localRevision());
    expect(hub.weightRanges()).toEqual([]);
  });

  it("is thrown away when its checksum is wrong", async () => {
    let spoil = true;
    await startHub(
      trlRepo,
      (_, response, bytes) => spoil && bytes && response.end(Buffer.from(bytes).fill(0, 9000, 9001)),
    );
    await expect(add()).rejects.toThrow(
      /model.safetensors of lab\/prm arrived damaged: its checksum is wrong/,
    );
    spoil = false;
    expect(await revisionOf(await add())).toBe(await localRevision());
  });

  it("names a model that is not there", async () => {
    await startHub({});
    await expect(add()).rejects.toThrow(/lab\/prm is not a folder here, and .* has no such model/);
  });
});

describe("a gated model", () => {
  beforeEach(async () => {
    await startHub(
      trlRepo,
      ({ headers }, response) => headers.authorization !== "Bearer hf_secret" && sendJson(response, {}, 401),
    );
  });

  it("asks for a token", () => expect(add()).rejects.toThrow(/gated or private.*Set HF_TOKEN/));

  it("takes it from the caller, HF_TOKEN or the hub tools' file", async () => {
    expect(await add({ token: "hf_secret" })).toHaveProperty("model");
    scratchFile("token", "hf_secret\n", process.env.HF_HOME);
    expect(await add()).toHaveProperty("model");
    vi.stubEnv("HF_TOKEN", "hf_stale");
    await expect(add()).rejects.toThrow(/Check the token/);
  });
});

it("takes a private mirror's token, and shows it to no other host", async () => {
  const shown: unknown[] = [];
  const store = await listen(({ headers }, response) => {
    shown.push(headers.authorization);
    response.end(readFileSync(fixture("trl", WEIGHTS)));
  });
  await startHub(trlRepo, ({ headers }, response, bytes) =>
    headers.authorization === "Bearer cmVmdGtu"
      ? bytes && response.writeHead(302, { location: store.url }).end()
      : sendJson(response, {}, 401),
  );
  expect(await add({ token: "cmVmdGtu" })).toHaveProperty("model");
  expect(shown).toEqual([undefined]);
});

it("finds a cache that is named from the home folder", async () => {
  await startHub(trlRepo);
  const home = scratchDir();
  for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, home);
  vi.stubEnv("HF_HOME", "~/hf");
  await add();
  expect(readdirSync(join(home, "hf", "hub"))).toEqual(["models--lab--prm"]);
});

it.each([
  ["https://huggingface.co/a/b/tree/main", "main"],
  ["huggingface.co/a/b/", "main"],
  ["https://hf.co/a/b?library=transformers", "main"],
  ["https://huggingface.co/a/b/blob/v2/onnx/config.json", "v2"],
  ["https://huggingface.co/a/b/tree/refs%2Fpr%2F3", "refs/pr/3"],
  ["https://mirror.test/hub/a/b/tree/main", "main"],
])("reads the address %s", (address, revision) => {
  vi.stubEnv("HF_ENDPOINT", "https://mirror.test/hub/");
  expect(parseHubId(address)).toEqual({ repo: "a/b", revision });
});

it("reads hub ids, and refuses any that would leave the cache", () => {
  expect(parseHubId("Qwen/Qwen2.5-Math-PRM-7B@refs/pr/3")).toEqual({
    repo: "Qwen/Qwen2.5-Math-PRM-7B",
    revision: "refs/pr/3",
  });
  for (const text of ["model", "./a", "../a", "a/b/c", "a/b@../../x", "/a/b"])
    expect(parseHubId(text)).toBeUndefined();
});
