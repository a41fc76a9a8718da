import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { node, ROOT } from "./processes";

interface Report {
  testResults: { name: string; status: string }[];
}

export function vitest(project: string, args: string[]): void {
  node([join(ROOT, "node_modules", "vitest", "vitest.mjs"), "run", "--project", project, ...args]);
}

/**
 * VS Code's own focus changes, start-up and file watching can upset a test that drives it. So a file that fails
 * is run once more, alone and in a fresh window, and is named either way.
 */
export function vitestWithSecondTry(project: string, args: string[]): void {
  const folder = mkdtempSync(join(tmpdir(), "misstep-report-"));
  const path = join(folder, "report.json");
  try {
    vitest(project, [...args, "--reporter=default", "--reporter=json", `--outputFile.json=${path}`]);
  } catch (error) {
    const { testResults }: Report = existsSync(path)
      ? JSON.parse(readFileSync(path, "utf8"))
      : { testResults: [] };
    const failed = testResults
      .filter(({ status }) => status === "failed")
      .map(({ name }) => relative(ROOT, name));
    if (failed.length === 0) throw error;
    console.log(`\n== once more, one at a time: ${failed.join(", ")}`);
    vitest(project, [...failed, "--maxWorkers=1"]);
    console.log(`Passed only on the second try, so look at the failure above: ${failed.join(", ")}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
