import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { scratchDir } from "../helpers/files";
import { expectClose, imported, scorerFor, scoresOf, solutions } from "./fixtures";

const DRIVER = "vk_swiftshader_icd.json";

/** Chromium ships SwiftShader, a Vulkan driver that needs no GPU. MISSTEP_SWIFTSHADER names its manifest elsewhere. */
const driver =
  process.env.MISSTEP_SWIFTSHADER ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => [join(folder, DRIVER), join(folder, "..", "lib", "chromium", DRIVER)])
    .find(existsSync);

const edited = [{ ...solutions[0], steps: solutions[0].steps.with(2, "No.") }, solutions[0]];

/** In a process of its own, since the loader reads these variables as it starts. */
async function scoreWith(variable: string, model: string) {
  const env = {
    ...process.env,
    [variable]: driver,
    LD_LIBRARY_PATH: dirname(driver!),
    XDG_RUNTIME_DIR: scratchDir(),
  };
  const args = [
    "--import",
    "tsx",
    join(import.meta.dirname, "webgpu-child.ts"),
    model,
    JSON.stringify(edited),
  ];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
}

describe.skipIf(!driver || process.platform !== "linux")("WebGPU, on SwiftShader", () => {
  it.each([
    ["fp32", 1e-4],
    ["int8", 0.02],
  ] as const)("gives the CPU's scores at %s, with the cache on the device", async (precision, tolerance) => {
    const model = await imported("trl", { precision });
    const { info, scores, cacheLocations } = await scoreWith("VK_ICD_FILENAMES", model);
    expect([info.device, cacheLocations]).toEqual(["webgpu", ["gpu-buffer"]]);
    const onCpu = await scorerFor(model);
    for (const [index, solution] of edited.entries())
      expectClose(scores[index], await scoresOf(onCpu, solution), tolerance);
  });
});
