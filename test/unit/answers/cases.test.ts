import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { misstep } from "../helpers/cli";
import { fixturePath, scratchDir } from "../helpers/files";

const FAULTS = /answer-(?:not-found|judged|taken)|unanswered|false-(?:finding|hint)/;
const cases = JSON.parse(readFileSync(fixturePath("cases/index.json"), "utf8")).filter(({ fault }) =>
  FAULTS.test(fault),
);

it.each<any>(cases)("$file: $fault", async ({ file, command, expected }) => {
  const path = join(scratchDir(), file);
  cpSync(fixturePath(`cases/${file}`), path);
  const [, name, , ...flags] = command.split(" ");
  const lines = (await misstep(name, path, ...flags)).lines();
  for (const { line, path, ...wanted } of expected) {
    const value = path.split(".").reduce((part, key) => part[key], lines[line]);
    if ("equals" in wanted) expect(value).toEqual(wanted.equals);
    else if ("lacks" in wanted) expect(JSON.stringify(value)).not.toContain(wanted.lacks.replace(": ", ":"));
    else expect(value).not.toEqual(wanted.differs_from);
  }
});
