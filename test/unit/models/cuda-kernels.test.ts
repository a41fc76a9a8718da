import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { PROVIDER } from "../../../src/models/cuda/packages";
import { schemesFor } from "../../../src/models/decoder/schemes";
import { PRECISIONS } from "../../../src/models/types";
import { scratchDir } from "../helpers/files";
import { imported } from "./fixtures";
import { traceOn } from "./trace";

// The real provider, on a stand-in for the driver whose calls succeed and compute nothing. So the provider's own
// kernel list places every node, and each kernel checks its operands. It needs gcc, nm and an installation:
// MISSTEP_HOME=DIR misstep cuda install, then MISSTEP_CUDA_HOME=DIR.
const home = process.env.MISSTEP_CUDA_HOME;

const ANSWERS = {
  cudaMalloc: "(void **at, size_t size) { *at = memset(aligned_alloc(256, size + 256), 0, size); return 0; }",
  cudaMallocHost: "(void **at, size_t size) { return cudaMalloc(at, size); }",
  cudaMemcpy: "(void *to, void *from, size_t size) { memmove(to, from, size); return 0; }",
  cudaMemcpyAsync: "(void *to, void *from, size_t size) { return cudaMemcpy(to, from, size); }",
  cudaGetDevice: "(int *device) { *device = 0; return 0; }",
  cudaGetDeviceCount: "(int *count) { *count = 1; return 0; }",
  cudaStreamCreateWithFlags: "(void **stream) { *stream = malloc(8); return 0; }",
  cudaDeviceGetAttribute:
    "(int *value, int name) { *value = name == 75 ? 8 : name == 76 ? 0 : 1 << 17; return 0; }",
  // An Ampere GPU. The offsets are those of CUDA 13's cudaDeviceProp, whose other fields are limits.
  cudaGetDeviceProperties:
    "(int *fields) { for (int at = 72; at < 200; at++) fields[at] = 1024; fields[77] = 32; fields[90] = 8; fields[91] = 0; return 0; }",
};

describe.skipIf(!home)("the CUDA provider", () => {
  let env: object;
  beforeAll(() => {
    const provider = join(home!, "cuda", PROVIDER.version, PROVIDER.libraries[1]);
    const names = execFileSync("nm", ["-D", "--undefined-only", provider], { encoding: "utf8" }).match(
      /(?<= )_*cu(da|blas|[A-Z])\w+/g,
    )!;
    const [source, library] = ["driver.c", "libcuda.so.1"].map((name) => join(scratchDir(), name));
    const functions = [...new Set([...Object.keys(ANSWERS), ...names])].map(
      (name) => `int ${name}${ANSWERS[name] ?? "() { return 0; }"}`,
    );
    writeFileSync(source, ["#include <stdlib.h>", "#include <string.h>", ...functions].join("\n"));
    execFileSync("gcc", ["-shared", "-fPIC", "-Wl,-soname,libcuda.so.1", source, "-o", library]);
    env = { MISSTEP_HOME: home, LD_PRELOAD: library };
  });

  const graphs = PRECISIONS.flatMap((precision) =>
    schemesFor("cuda", precision).flatMap(({ name }) =>
      ["qwen2", "qwen3"].map((checkpoint) => [checkpoint, precision, name] as const),
    ),
  );
  it.each(graphs)("has a kernel for all of %s at %s with %s", async (checkpoint, precision, scheme) => {
    const trace = await traceOn(
      env,
      await imported(checkpoint, { family: "language", precision }),
      "cuda",
      scheme,
    );
    expect(trace.operators.CUDAExecutionProvider).toContain(precision === "fp32" ? "Gemm" : "MatMulNBits");
    // Only shapes are worked out on the CPU.
    expect(trace.largestOnCpu, trace.operators.CPUExecutionProvider?.join()).toBeLessThanOrEqual(32);
  });
});
