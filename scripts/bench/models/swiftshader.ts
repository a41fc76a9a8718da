import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";

const DRIVER = "vk_swiftshader_icd.json";

/** Chromium ships SwiftShader, a Vulkan driver that needs no GPU. MISSTEP_SWIFTSHADER names its manifest elsewhere. */
const driver =
  process.env.MISSTEP_SWIFTSHADER ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => [join(folder, DRIVER), join(folder, "..", "lib", "chromium", DRIVER)])
    .find(existsSync);

/** What a process needs in its environment, as it starts, to have that driver. Nothing where there is none. */
export const SWIFTSHADER =
  driver && process.platform === "linux"
    ? { VK_ICD_FILENAMES: driver, LD_LIBRARY_PATH: dirname(driver), XDG_RUNTIME_DIR: tmpdir() }
    : undefined;
