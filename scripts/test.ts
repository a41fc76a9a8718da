import { basename, join } from "node:path";
import { bundle, HOST } from "./lib/bundle";
import { node, ROOT } from "./lib/processes";
import { vitest, vitestWithSecondTry } from "./lib/vitest";

// `npm test` runs the usual stages; `npm test -- unit` runs one, and passes any further words on to it.
// A path under test/ names its own stage.
const tool = (path: string, ...args: string[]): unknown => node([join(ROOT, "node_modules", path), ...args]);

const STAGES: Record<string, (args: string[]) => unknown> = {
  lint: () => tool("eslint/bin/eslint.js", "--cache", "."),
  types: () =>
    [".", "webview"].map((project) =>
      tool(
        "typescript/bin/tsc",
        "--project",
        project,
        "--incremental",
        "--tsBuildInfoFile",
        join(ROOT, "node_modules", ".cache", `types-${basename(project)}.json`),
      ),
    ),
  unit: (args) => vitest("unit", args),
  editor: (args) => vitestWithSecondTry("editor", args),
  slow: (args) => vitest("slow", args),
};
const USUAL = ["lint", "types", "unit", "editor"];

const words = process.argv.slice(2);
const ownStage = /(?:^|[\\/])test[\\/](unit|editor|slow)\b/.exec(words[0] ?? "")?.[1];
const [only, ...args] = ownStage ? [ownStage, ...words] : words;
try {
  if (only && !STAGES[only])
    throw new Error(`There is no stage "${only}". Choose from: ${Object.keys(STAGES).join(", ")}.`);
  if (only !== "lint" && only !== "types") await bundle(join(ROOT, "dist"), HOST);
  for (const stage of only ? [only] : USUAL) {
    console.log(`\n== ${stage}`);
    STAGES[stage](args);
  }
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
