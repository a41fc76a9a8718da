import { mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import manifest from "../../../package.json";
import { COMPANIONS } from "../../../src/support/companions";
import { moveSidecars } from "../../../src/support/move-sidecars";
import { scratchDir, scratchFile } from "../helpers/files";

/** Each file holds its first name, so the result says what went where. */
async function afterMoving(from: string, to: string, names: string[]) {
  const folder = scratchDir();
  for (const name of names) scratchFile(name, name, folder);
  mkdirSync(join(folder, "sub"));
  renameSync(join(folder, from), join(folder, to));
  const stayed = await moveSidecars(join(folder, from), join(folder, to));
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .map((path) => [path.slice(folder.length + 1).replaceAll("\\", "/"), readFileSync(path, "utf8")]);
  return { files: Object.fromEntries(files), stayed };
}

it("takes every kind of sidecar along, and the sidecars of those", async () => {
  const endings = [
    "",
    ".labels.jsonl",
    ".ana.labels.jsonl",
    ".qwen2.5.scores.jsonl",
    ".scores.jsonl",
    ".scores.jsonl.earlier",
    ".fields.json",
    ".samples.jsonl",
    ".samples.jsonl.labels.jsonl",
    ".samples.jsonl.ana.labels.jsonl",
    ".earlier.samples.jsonl",
  ];
  expect(
    await afterMoving(
      "a.jsonl",
      "sub/b.jsonl",
      endings.map((ending) => `a.jsonl${ending}`),
    ),
  ).toEqual({
    files: Object.fromEntries(endings.map((ending) => [`sub/b.jsonl${ending}`, `a.jsonl${ending}`])),
    stayed: [],
  });
});

it("takes a folder's sidecars, and not those of a file whose name starts alike", async () => {
  const others = ["run.jsonl", "run.jsonl.labels.jsonl", "run.jsonl.ana.labels.jsonl", "run.txt"];
  const { files } = await afterMoving("run", "old", ["run/1.jsonl", "run.labels.jsonl", ...others]);
  expect(files).toEqual({
    "old/1.jsonl": "run/1.jsonl",
    "old.labels.jsonl": "run.labels.jsonl",
    ...Object.fromEntries(others.map((name) => [name, name])),
  });
});

it("replaces nothing, and says what stayed", async () => {
  const names = ["a.md", "a.md.labels.jsonl", "a.md.scores.jsonl", "b.md.labels.jsonl"];
  expect(await afterMoving("a.md", "b.md", names)).toEqual({
    files: {
      "b.md": "a.md",
      "b.md.scores.jsonl": "a.md.scores.jsonl",
      "a.md.labels.jsonl": "a.md.labels.jsonl",
      "b.md.labels.jsonl": "b.md.labels.jsonl",
    },
    stayed: [
      expect.stringMatching(/a\.md\.labels\.jsonl was not moved.*b\.md\.labels\.jsonl already exists/),
    ],
  });
});

it("follows a file whose new name starts with its old one", async () => {
  const { files } = await afterMoving("a", "a.jsonl", ["a", "a.labels.jsonl", "a.ana.labels.jsonl"]);
  expect(Object.keys(files).sort()).toEqual(["a.jsonl", "a.jsonl.ana.labels.jsonl", "a.jsonl.labels.jsonl"]);
});

it("nests every kind of sidecar under its file in the Explorer", () => {
  const patterns =
    manifest.contributes.configurationDefaults["explorer.fileNesting.patterns"]["*"].split(", ");
  expect(patterns).toEqual(
    expect.arrayContaining(Object.values(COMPANIONS).map((ending) => `\${capture}${ending}`)),
  );
});
