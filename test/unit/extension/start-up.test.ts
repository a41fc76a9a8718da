import { build } from "esbuild";
import { expect, it } from "vitest";

/** The libraries that are loaded with a module, before anything is asked of it. */
async function librariesOf(entry: string) {
  const { metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    metafile: true,
    write: false,
  });
  const reached = new Set([entry]);
  for (const path of reached)
    for (const each of metafile.inputs[path]?.imports ?? [])
      if (each.kind === "import-statement") reached.add(each.path);
  return [...reached].filter((path) => !/^(?:src\/|node:|\.)/.test(path)).sort();
}

// A library that slips in here delays every user's start.
it.each([
  ["activation", "src/extension/extension.ts", ["lru-cache", "markdown-it", "vscode"]],
  [
    "the first ratings",
    "src/engine/handlers/rate.ts",
    ["@cfworker/json-schema", "decimal.js", "js-quantities", "lru-cache", "re2js"],
  ],
])("loads few libraries for %s", async (_, entry, libraries) => {
  expect(await librariesOf(entry)).toEqual(libraries);
});
