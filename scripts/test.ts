import { basename, join } from "node:path";
import { bundle, HOST } from "./lib/bundle";
import { node, ROOT } from "./lib/processes";
import { vitest } from "./lib/vitest";

// `npm test` runs all but the slow tests; `npm test -- unit` runs one stage, and passes any further words on to it.
// A path under test/ names its own stage.
const tool = (path: string, ...args: string[]): unknown => node([join(ROOT, "node_modules", path), ...args]);

/** Each file of editor tests takes a window of its own. The stage `slow` runs the others. */
const CORE_EDITOR_TESTS = ["dataset", "keyboard", "solution", "host"].map(
  (name) => `test/editor/${name}.test.ts`,
);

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
  editor: (args) => vitest("editor", args),
  slow(args) {
    vitest("slow", args);
    if (args.length === 0) STAGES.editor(CORE_EDITOR_TESTS.flatMap((file) => ["--exclude", file]));
  },
};
const USUAL: Record<string, string[]> = { lint: [], types: [], unit: [], editor: CORE_EDITOR_TESTS };

const words = process.argv.slice(2);
const ownStage = /(?:^|[\\/])test[\\/](unit|editor|slow)\b/.exec(words[0] ?? "")?.[1];
const [only, ...args] = ownStage ? [ownStage, ...words] : words;
try {
  if (only && !STAGES[only])
    throw new Error(`There is no stage "${only}". Choose from: ${Object.keys(STAGES).join(", ")}.`);
  if (only !== "lint" && only !== "types") await bundle(join(ROOT, "dist"), HOST);
  for (const [stage, given] of only ? [[only, args] as const] : Object.entries(USUAL)) {
    console.log(`\n== ${stage}`);
    STAGES[stage](given);
  }
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
