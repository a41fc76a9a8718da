import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkSolution } from "../../../src/checks/check-solution";
import { readBuiltin } from "../../../src/scoring/builtin/model-files";
import { featuresIn, readerFor } from "../../../src/scoring/builtin/reader";
import { noData } from "../helpers/files";
import { digestOfInputs, inputsOf, publicSolutions, readZipped } from "./features";
import { releaseFolder } from "./releases";

// A failure here means that users' trained models would give other scores. Do not pin anew: put the change behind
// a new edition of the checks (docs/checks.md). 0.1's model was pinned as 0.2 reads it.
const PINNED = releaseFolder("0.2.0");

describe.each(["0.1.0", "0.2.0"])("a model trained with %s", (release) => {
  const open = () => readBuiltin(join(releaseFolder(release), "adapted"));

  it("is given the feature vectors that it was given", async () => {
    const model = await open();
    const [read, names] = [readerFor(model), featuresIn(model)];
    const named = ({ features, ...rest }) => ({
      ...rest,
      features: features.map((values) => Object.fromEntries(names.map((name, at) => [name, values[at]]))),
    });
    const pinned = readZipped(join(PINNED, "features.jsonl.gz"));
    expect(pinned.length).toBeGreaterThan(1000);
    for (const { solution, inputs } of pinned) {
      // As in scoring, it is offered today's checks, and must decline them if they are of a later edition.
      const now = inputsOf(read(solution, checkSolution(solution)));
      if (JSON.stringify(now) !== JSON.stringify(inputs[release]))
        expect(named(now), JSON.stringify(solution)).toEqual(named(inputs[release]));
    }
  });

  it.skipIf(noData)("is given them on real solutions and traces too", async () => {
    const read = readerFor(await open());
    const pinned = JSON.parse(readFileSync(join(PINNED, "public-features.json"), "utf8"))[release];
    const solutionsIn = new Map(publicSolutions());
    const changed = Object.entries<string>(pinned).flatMap(([file, digests]) =>
      digests
        .split(" ")
        .flatMap((digest, row) =>
          digestOfInputs(read(solutionsIn.get(file)![row])) === digest ? [] : `${file}, row ${row}`,
        ),
    );
    expect(changed).toEqual([]);
  });
});
