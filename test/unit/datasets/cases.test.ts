import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { misstep } from "../helpers/cli";
import { fixturePath, scratchDir } from "../helpers/files";

// Small files in the shapes of real tools, each of which was once misread.

const FAULTS =
  /^(?:labels-inverted|gold-dropped|reference-read|thinking-read|tool-|wrong-field|session-|nested-stop|json-reply|options-not|format-not|table-read)/;
const cases = JSON.parse(readFileSync(fixturePath("cases", "index.json"), "utf8")).filter(
  ({ fault, file }) => FAULTS.test(fault) || file === "json-reply.json",
);

async function run(command: string, file: string) {
  const copy = join(scratchDir(), file);
  copyFileSync(fixturePath("cases", file), copy);
  return (
    await misstep(
      ...command
        .split(" ")
        .slice(1)
        .map((word) => (word === file ? copy : word)),
    )
  ).lines();
}

it.each(cases.map((each) => [each.file, each.fault, each]))(
  "%s: %s",
  async (file, _, { command, expected }: any) => {
    const lines = await run(command, file as string);
    for (const { line, path, ...wanted } of expected) {
      const found = path.split(".").reduce((value, key) => value?.[key], lines[line]) ?? null;
      if ("contains" in wanted) expect(found).toContain(wanted.contains);
      else expect(found).toEqual(wanted.equals);
    }
  },
);

it("matches a pattern that would backtrack for ever", async () => {
  const [{ steps }] = await run("misstep score slow-pattern.jsonl --json", "slow-pattern.jsonl");
  expect(steps[0].findings.map(({ message }) => message).join()).toContain("does not match pattern");
});

it("checks a deep value against a recursive schema", async () => {
  const [{ steps }] = await run(
    "misstep score slow-recursive-schema.jsonl --json",
    "slow-recursive-schema.jsonl",
  );
  expect([steps[0].findings, steps[0].hints]).toEqual([[], undefined]);
});
