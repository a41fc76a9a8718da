import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { devDependencies } from "../../../package.json";
import { installCuda } from "../../../src/models/cuda/install";
import { cudaFolder, cudaRoot, loadLibrary } from "../../../src/models/cuda/installed";
import { loadCudaLibraries } from "../../../src/models/cuda/libraries";
import { readCudaRecord } from "../../../src/models/cuda/record";
import { hasCudaBuild, NVIDIA_PACKAGES, PROVIDER } from "../../../src/models/cuda/packages";
import { planCuda } from "../../../src/models/cuda/plan";
import { misstep } from "../helpers/cli";
import { scratchDir } from "../helpers/files";
import { madeUpWheel, pathWithGpus, program, wheelFolder, wheelName } from "../helpers/nvidia";
import { listen } from "./loopback";

const [, CUBLAS] = NVIDIA_PACKAGES;
const installed = (file: string) => readFileSync(join(cudaFolder(), file), "utf8");

beforeEach(() => {
  vi.stubEnv("MISSTEP_HOME", scratchDir());
  vi.stubEnv("MISSTEP_PYTHON", "/nowhere/python");
  vi.stubEnv("PATH", pathWithGpus("580.65.06, NVIDIA A100, 81920, 8.0"));
});
afterEach(() => vi.unstubAllEnvs());

it("pins the provider of the runtime that ships", () =>
  expect(PROVIDER.version).toBe(devDependencies["onnxruntime-node"]));

describe.skipIf(!hasCudaBuild())("cuda install", () => {
  it("says sizes and licences, keeps the libraries beside a copy of the runtime, and can be removed", async () => {
    const { code, stderr } = await misstep("cuda", "install", "--from", wheelFolder());
    expect(code).toBe(0);
    expect(stderr).toMatch(/takes [\d.]+ [MG]B in[^]*onnxruntime-gpu==1.31.1, 256 MB, under Microsoft's MIT/);
    expect(installed(PROVIDER.libraries[1])).toBe(PROVIDER.libraries[1]);
    expect(readdirSync(cudaFolder())).toEqual(
      expect.arrayContaining(["libonnxruntime.so.1", "onnxruntime-gpu-LICENSE.txt"]),
    );
    expect(readdirSync(cudaFolder())).not.toContain("libunused.so");
    expect((await misstep("cuda", "remove")).stdout).toContain("Removed");
    expect(existsSync(cudaRoot())).toBe(false);
    expect((await misstep("cuda", "remove")).stdout).toContain("not installed");
  });

  it("borrows PyTorch's libraries, but not those of another major version", async () => {
    const packages = scratchDir();
    const folder = join(packages, CUBLAS.folder);
    mkdirSync(folder, { recursive: true });
    for (const library of [...CUBLAS.libraries, "libcurand.so.9"]) writeFileSync(join(folder, library), "");
    vi.stubEnv("MISSTEP_PYTHON", join(program("python", `echo ${packages}`), "python"));
    const others = [PROVIDER, ...NVIDIA_PACKAGES].filter((each) => each !== CUBLAS);
    expect((await misstep("cuda", "install", "--from", wheelFolder(others))).stderr).toContain(
      `nvidia-cublas is already in ${folder}`,
    );
    const { borrowed } = readCudaRecord();
    expect([borrowed["nvidia-cublas"], borrowed["nvidia-curand"] === folder]).toEqual([folder, false]);
  });

  it.each([
    [
      "is missing",
      () => wheelFolder(NVIDIA_PACKAGES),
      /no Linux wheel of onnxruntime-gpu==1.31.1.*\npip download /,
    ],
    [
      "is of another version",
      () => wheelFolder([{ ...PROVIDER, version: "1.31.10" }, ...NVIDIA_PACKAGES]),
      /no Linux wheel/,
    ],
    [
      "lacks its library",
      () => wheelFolder([{ ...PROVIDER, libraries: [] }, ...NVIDIA_PACKAGES]),
      /has no libonnxruntime_providers/,
    ],
    ["is no zip", () => spoilt(wheelName(PROVIDER)), /cannot be unpacked/],
    [
      "is not the pinned file that it claims to be",
      () => spoilt(PROVIDER.file),
      /does not have the pinned hash/,
    ],
    ["has no folder", () => "/nowhere", /Cannot read \/nowhere/],
  ])("keeps what was installed when a wheel %s", async (_, folder, message) => {
    await misstep("cuda", "install", "--from", wheelFolder());
    expect(await misstep("cuda", "install", "--from", folder())).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
    expect([readdirSync(cudaRoot()), installed(PROVIDER.libraries[0])]).toEqual([
      [PROVIDER.version],
      PROVIDER.libraries[0],
    ]);
  });

  it.each([
    [
      "535.104.05, NVIDIA A100, 81920, 8.0",
      "the NVIDIA driver 535.104.05 is too old for CUDA 13; update it to 580",
    ],
    ["580.65.06, Tesla V100, 16384, 7.0", "the Tesla V100 is too old for CUDA 13"],
  ])("names what is too old, before and after: %s", async (gpu, fault) => {
    vi.stubEnv("PATH", pathWithGpus(gpu));
    expect((await planCuda({})).lines.at(-1)).toContain(fault);
    await expect(loadCudaLibraries()).rejects.toThrow(fault);
  });

  it("refuses the record of a newer release", async () => {
    await misstep("cuda", "install", "--from", wheelFolder());
    writeFileSync(join(cudaFolder(), "cuda.json"), '{"version":2}');
    expect(readCudaRecord).toThrow("Update Misstep");
  });

  it("loads a plain library, or says why not", () => {
    expect([loadLibrary("libm.so.6"), loadLibrary("libnowhere.so.1")]).toEqual([
      undefined,
      expect.stringContaining("libnowhere.so.1"),
    ]);
  });

  it("says so when there is neither pip nor uv", async () => {
    vi.stubEnv("PATH", scratchDir());
    expect(await misstep("cuda", "install")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Neither pip nor uv"),
    });
  });
});

function spoilt(file: string) {
  const folder = wheelFolder(NVIDIA_PACKAGES);
  writeFileSync(join(folder, file), "spoilt");
  return folder;
}

describe.each([
  ["pip", ["python3", "-m", "pip"], "PIP_INDEX_URL"],
  ["uv", ["uv"], "UV_DEFAULT_INDEX"],
])("through the user's %s and its index", (name, [command, ...args], variable) => {
  const isThere = hasCudaBuild() && spawnSync(command, [...args, "--version"]).status === 0;

  it.skipIf(!isThere)("installs only a wheel with the pinned hash", { timeout: 120_000 }, async () => {
    const wheel = madeUpWheel(PROVIDER);
    const { url } = await listen((request, response) =>
      request.url!.endsWith(".whl")
        ? response.end(wheel)
        : response
            .setHeader("content-type", "text/html")
            .end(`<a href="/${wheelName(PROVIDER)}">${wheelName(PROVIDER)}</a>`),
    );
    for (const each of Object.keys(process.env))
      if (/^(PIP|UV)_|_proxy$/i.test(each)) vi.stubEnv(each, undefined);
    const settings = {
      PIP_CONFIG_FILE: "/dev/null",
      PIP_NO_CACHE_DIR: "1",
      UV_NO_CONFIG: "1",
      UV_NO_CACHE: "1",
      MISSTEP_PYTHON: "python3",
    };
    for (const [each, value] of Object.entries({ ...settings, [variable]: `${url}/simple` }))
      vi.stubEnv(each, value);
    const install = (sha256: string) =>
      installCuda({ packages: [{ ...PROVIDER, sha256 }], borrowed: {}, lines: [] }, {});

    await expect(install(PROVIDER.sha256)).rejects.toThrow(
      new RegExp(`^${name} could not fetch .* pinned hash`),
    );
    expect(readdirSync(cudaRoot())).toEqual([]);
    await install(createHash("sha256").update(wheel).digest("hex"));
    expect(installed(PROVIDER.libraries[1])).toBe(PROVIDER.libraries[1]);
  });
});
