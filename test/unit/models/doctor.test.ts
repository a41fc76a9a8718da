import { writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { hasCudaBuild } from "../../../src/models/cuda/packages";
import { parseDevice } from "../../../src/models/decoder/devices";
import { deviceFault } from "../../../src/models/decoder/faults";
import { checkDevice, type Findings } from "../../../src/models/doctor/check-device";
import { checkApart, checkDevices } from "../../../src/models/doctor/doctor";
import { reportText } from "../../../src/models/doctor/report-text";
import { fitOf, machineMemory } from "../../../src/models/fit";
import { scratchDir } from "../helpers/files";
import { pathWithGpus } from "../helpers/nvidia";

afterEach(() => vi.unstubAllEnvs());

const A100 = "580.65.06, NVIDIA A100, 81920, 8.0";
const fails = (reason: string): Findings => ({ works: false, reason, precisions: [] });
const works = (more = {}): Findings => ({
  works: true,
  reason: null,
  precisions: [
    {
      precision: "int8",
      works: true,
      reason: null,
      scheme: "a way",
      error: 0.01,
      tokensPerSecond: 1234,
      passedOver: [],
    },
  ],
  ...more,
});

it("finds that the CPU works at each precision", async () => {
  const { precisions } = await checkDevice({ device: "cpu" });
  expect(precisions.map(({ precision, works }) => [precision, works])).toEqual([
    ["int8", true],
    ["int4", true],
    ["fp32", true],
  ]);
  expect(precisions[2].error).toBeLessThan(1e-4);
  expect(precisions[0].error).toBeGreaterThan(1e-4);
});

it("reports a driver that crashes the test", async () => {
  const script = join(scratchDir(), "crash.js");
  writeFileSync(script, "process.exit(70)");
  expect(await checkApart({ device: "webgpu" }, {}, script)).toEqual(
    fails("the test crashed (exit code 70)"),
  );
});

describe.skipIf(!hasCudaBuild())("on a machine with NVIDIA GPUs", () => {
  it("offers CUDA, and keeps auto off a software driver", async () => {
    vi.stubEnv("PATH", pathWithGpus(A100));
    const findings = {
      cpu: works(),
      cuda: fails(`the library ${homedir()}/libx.so is missing`),
      webgpu: works({ isSlow: true }),
    };
    const report = await checkDevices({}, async ({ device }) => findings[device]);
    expect(report).toMatchObject({ auto: "cpu", shouldInstallCuda: true });
    expect(reportText(report)).toMatch(
      /NVIDIA A100, 85.9 GB[^]*1,234 tokens[^]*cuda: does not work: the library ~\/libx.so is missing\n {2}Run `misstep cuda install`[^]*software driver/,
    );
  });

  it("checks each of several", async () => {
    vi.stubEnv("PATH", pathWithGpus(A100, A100));
    vi.stubEnv("CUDA_VISIBLE_DEVICES", undefined);
    const { devices } = await checkDevices({}, async ({ index }) =>
      index === 1 ? fails("it gives only zeros") : works(),
    );
    expect(devices.map(({ device, works }) => `${device} ${works}`)).toEqual([
      "cpu true",
      "cuda:0 true",
      "cuda:1 false",
      "webgpu true",
    ]);
    expect((await machineMemory()).gpu).toBe(80 * 2 ** 30);
  });
});

it("reads which GPU is meant", () => {
  expect(["auto", "cuda:1"].map(parseDevice)).toEqual([{ device: "auto" }, { device: "cuda", index: 1 }]);
  for (const choice of ["cpu:1", "cuda:", "cuda:-1", "gpu", ""])
    expect(() => parseDevice(choice)).toThrow("is not a device");
});

it.each([
  [
    "CUDA failure 35: CUDA driver version is insufficient for CUDA runtime version ; GPU=0 ; hostname=secret",
    "version 580 or later",
  ],
  [
    "CUDA failure 999: unknown error ; GPU=0 ; hostname=secret ; file=a.cc",
    /^CUDA failure 999: unknown error$/,
  ],
  [
    "Failed to load library libonnxruntime_providers_cuda.so with error: libcublasLt.so.13: cannot open shared object file",
    "libcublasLt.so.13 is missing",
  ],
  ["OrtSessionOptionsAppendExecutionProvider_Cuda: Failed to load shared library", "misstep cuda install"],
])("puts the runtime's error in plain words: %s", (message, words) => {
  expect(deviceFault(new Error(`/src/cuda_call.cc:129 ${"template<T> ".repeat(40)}${message}`))).toMatch(
    words,
  );
});

it.each([
  [{ main: 64e9, gpu: 24e9 }, undefined, "fits the GPU's 24.0 GB"],
  [{ main: 64e9, gpu: 8e9 }, undefined, "fits the GPU's 8.0 GB only at int4"],
  [{ main: 64e9, gpu: 24e9 }, "fp32", "too large for the GPU's 24.0 GB; fits the CPU"],
  [{ main: 16e9 }, undefined, "fits this machine's 16.0 GB"],
  [{ main: 8e9 }, undefined, "fits this machine's 8.0 GB only at int4"],
  [{ main: 8e9 }, "int8", "too large for this machine's 8.0 GB"],
] as const)("says where a 7B model fits in %o at %s", (memory, precision, words) =>
  expect(fitOf(9e9, memory, precision)).toBe(words),
);
