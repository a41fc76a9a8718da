import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { unguarded, within, type WritablePath } from "./writable-path";

/** Where models and caches live. The editor and the CLI share it. */
export function homePath(...parts: string[]): WritablePath {
  return within(unguarded(process.env.MISSTEP_HOME || join(homedir(), ".misstep")), ...parts);
}

/** A file that ships with Misstep, found alike from src/ and from the bundles in dist/. */
export function packagePath(...parts: string[]): string {
  let root = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(root, "package.json")) && dirname(root) !== root) root = dirname(root);
  return join(root, ...parts);
}

export function mediaPath(...parts: string[]): string {
  return packagePath("media", ...parts);
}
