import { join } from "node:path";
import { ESLint } from "eslint";
import { expect, it } from "vitest";
import { ROOT } from "../../../scripts/lib/processes";
import { cachePath } from "../../../src/support/cache";
import { openLabelLog } from "../../../src/support/disk";
import { within } from "../../../src/support/writable-path";
import { scratchFile } from "../helpers/files";

const eslint = new ESLint({ cwd: ROOT, overrideConfig: { rules: { "import-x/no-cycle": "off" } } });
async function isRefused(code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath: join(ROOT, "src", "extension", "new.ts") });
  return messages.some(({ message }) => message.includes("guardOutput"));
}

it.each([
  'import { writeFile } from "node:fs/promises";',
  'import { open as read } from "fs/promises";',
  'import { promises } from "node:fs";',
  'import fs from "node:fs";',
  'import * as fs from "node:fs";',
  'export { rmSync } from "node:fs";',
  'await import("node:fs/promises");',
  'import { fileWriter } from "hyparquet-writer";',
  "vscode.workspace.fs.writeFile(uri, bytes);",
  "edit.createFile(uri, { overwrite: true });",
  'import { unguarded } from "../support/writable-path";',
  'const path = "rows.jsonl" as WritablePath;',
])("the linter refuses a write that goes round the guard: %s", async (code) => {
  expect(await isRefused(code)).toBe(true);
});

it("lets any module read", async () => {
  expect(await isRefused('import { readFile, stat } from "node:fs/promises";')).toBe(false);
});

it("keeps a name from leading out of a writable folder", () => {
  expect(within(cachePath(), "a", "..b")).toBe(join(cachePath(), "a", "..b"));
  expect(() => within(cachePath(), "a/../../rows.jsonl")).toThrow("leads out of");
});

it("appends labels to nothing but a label log", async () => {
  await expect(openLabelLog(scratchFile("rows.jsonl", "{}\n"))).rejects.toThrow("not named as a label log");
});
