import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it, vi } from "vitest";
import { LabelLog } from "../../src/labels/log";
import { seededRandom } from "../../src/support/random";
import { readLabelledFile } from "../../src/train/labelled-files";
import { misstep } from "../unit/helpers/cli";
import { dataPath, noData, scratchDir, scratchFile } from "../unit/helpers/files";
import { readRows } from "../unit/helpers/rows";
import { Session } from "../unit/labels/model/session";

vi.mock("vscode", () => import("../unit/labels/model/vscode"));

// The main job on real data: score, label by keyboard, export, train. The labels are random, and nothing is kept.

it
  .skipIf(noData)
  .each([
    ...["gsm8k", "math", "olympiadbench", "omnimath"].map((name) => `eval/processbench-dev/${name}.json`),
    "agents/tau-bench-airline.jsonl.gz",
  ])(
  "exports and trains on what the view shows of %s",
  async (name) => {
    const path = scratchFile(basename(name), readFileSync(dataPath(name)));
    const [rows, random, dir] = [await readRows(path), seededRandom(1), scratchDir()];
    expect((await misstep("score", path)).code).toBe(0);
    const colleague = await LabelLog.open(`${path}.ben.labels.jsonl`);
    for (const row of rows.filter((_, at) => at % 7 === 0)) {
      const { steps } = row.attempts[0];
      const good = steps.map((_, step) => ({ step, label: 1 }));
      await colleague.labelSteps({ ...row, steps }, good, { labeller: "ben", origin: "person" });
    }

    const session = new Session({ path, read: {}, labeller: "ana" }, () => null);
    await session.load();
    // Of each row: the step that is called the first error, −1 for all good, or undefined to pass it by.
    const meant = rows.map(({ attempts: [{ steps }] }) =>
      random() < 0.4 ? undefined : Math.floor(random() * Math.min(steps.length + 1, 5)) - 1,
    );
    // A long trace opens folded, and K shows its first step.
    session.type(
      meant.flatMap((step) =>
        step === undefined ? ["n"] : step < 0 ? ["g"] : ["k", ..."j".repeat(step), "f"],
      ),
    );
    await session.settle();
    const shown = [];
    for (const row of rows.keys())
      shown.push((await session.viewOf(row)).labels.steps.map(({ counted }) => counted?.label ?? null));
    session.close();
    const firstError = (labels) => labels.indexOf(-1);
    expect(shown.map((labels, row) => (meant[row] === undefined ? undefined : firstError(labels)))).toEqual(
      meant,
    );
    expect(
      shown.flatMap((labels) => (labels.includes(-1) ? labels.slice(firstError(labels) + 1) : [])),
    ).not.toContain(1);

    const labelled = shown.filter((labels) => labels.some((label) => label !== null));
    const exported = async (to) => {
      await misstep("export", path, "--to", to, "--out", join(dir, `${to}.json`), "--labeller", "ana");
      return JSON.parse(readFileSync(join(dir, `${to}.json`), "utf8"));
    };
    const given = labelled.map((labels) => labels.filter((label) => label !== null));
    expect((await exported("trl")).map(({ labels }) => labels.map((isRight) => (isRight ? 1 : -1)))).toEqual(
      given,
    );
    expect((await exported("processbench")).map(({ label }) => label)).toEqual(
      labelled.filter((labels) => labels.includes(-1) || !labels.includes(null)).map(firstError),
    );
    const { solutions } = await readLabelledFile(path, { labeller: "ana" }, {});
    expect(
      solutions.map(({ targets }) => targets).filter((targets) => targets.some((target) => target !== null)),
    ).toEqual(labelled.map((labels) => labels.map((label) => label && Number(label === 1))));
    if (rows[0].run) {
      // The built-in model reads no trajectories, so there is nothing to train here.
      expect((await exported("runs")).map(({ step_labels }) => Object.values(step_labels))).toEqual(given);
      return;
    }
    const [card] = (
      await misstep("train", path, "--out", join(dir, "model"), "--labeller", "ana", "--json")
    ).lines();
    expect(card.data).toMatchObject([
      { steps: given.flat().length, wrong_steps: given.flat().filter((label) => label === -1).length },
    ]);
  },
  600_000,
);
