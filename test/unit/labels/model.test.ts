import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { EXPORT_FORMATS } from "../../../src/datasets/export/types";
import { LabelLog } from "../../../src/labels/log";
import { readLabelledFile } from "../../../src/train/labelled-files";
import { jsonl, scratchFile } from "../helpers/files";
import { readRows } from "../helpers/rows";
import { expectedPairs, expectedRows, FORMATS, readPair, tagsIn } from "./model/formats";
import { type Kind, Reference, type Sample } from "./model/reference";
import { Session } from "./model/session";

vi.mock("vscode", () => import("./model/vscode"));

const FILE_LABELS: Sample["labels"][] = [[1, 1, 1], [1, -1, 1], undefined, [1, 0, -1]];
const suspect = (steps) => ({ a: 1, c: 0, d: 2 })[tagsIn(steps)[0][3]] ?? null;

function samplesOf(kind: Kind): Sample[] {
  const isShared = kind === "pool" || kind === "pair";
  return [..."abcd"].map((name, at) => ({
    row: isShared ? at >> 1 : at,
    attempt: isShared ? at % 2 : 0,
    problem: at < 2 ? "How many tulips are left?" : "Which flight is cheapest?",
    steps: [..."xyz"].map((step) => `We go on with tag${name}${step} here.`),
    labels: isShared ? undefined : FILE_LABELS[at],
  }));
}

function rowsOf(kind: Kind, samples: Sample[]) {
  if (kind === "single") return samples.map(({ problem, steps, labels }) => ({ problem, steps, labels }));
  if (kind === "trajectory") return samples.map(trajectoryOf);
  return [0, 2].map((at) => {
    const [a, b] = samples.slice(at).map(({ steps }) => steps.join("\n\n"));
    const prompt = samples[at].problem;
    return kind === "pool" ? { prompt, responses: [a, b] } : { prompt, chosen: a, rejected: b };
  });
}

function trajectoryOf({ problem, steps, labels }: Sample) {
  const moves = steps.flatMap((content, at) => [
    {
      role: "assistant",
      content,
      tool_calls: [{ id: `c${at}`, type: "function", function: { name: "look", arguments: "{}" } }],
    },
    { role: "tool", tool_call_id: `c${at}`, content: `result ${at}` },
  ]);
  const step_labels = labels && Object.fromEntries(labels.map((label, at) => [1 + 2 * at, label]));
  return { messages: [{ role: "user", content: problem }, ...moves], step_labels };
}

const FILTERS: Record<string, (sample: Sample, reference: Reference) => unknown> = {
  "row == 0": ({ row }) => row === 0,
  "label.flagged": (sample, reference) => reference.isFlagged(sample),
  "label.conflict": (sample, reference) => reference.conflicts(sample).length > 0,
  "label.first_error >= 0": (sample, reference) =>
    reference.counted(sample).find((label) => label === null || label === -1) === -1,
  "not label.any": (sample, reference) =>
    reference.kind !== "pair" &&
    !reference.isFlagged(sample) &&
    reference.verdictsOn(sample).length === 0 &&
    reference.counted(sample).every((label) => label === null),
};

const keys = fc.constantFrom(..."112333fffggyyjjknnpuuxodabt", "Backspace");
const labels = fc.array(fc.constantFrom(1, 1, 0, -1, null), { minLength: 3, maxLength: 3 });
const action = fc.oneof(
  { weight: 14, arbitrary: keys.map((key) => ({ keys: [key] })) },
  { weight: 2, arbitrary: fc.constantFrom("a", "b", "t").map((key) => ({ keys: ["d", key, "d"] })) },
  { weight: 2, arbitrary: fc.record({ colleague: labels }) },
  fc.record({ verdict: fc.constantFrom("A", "B", "tie") }),
  fc.record({ judge: labels }),
  fc.record({ edit: fc.nat(2) }),
  fc.record({ filter: fc.constantFrom(...Object.keys(FILTERS)) }),
  fc.constant({ correct: true }),
  fc.constant({ scores: true }),
);

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

async function play(kind: Kind, actions: any[]) {
  const samples = samplesOf(kind);
  const path = scratchFile("rows.jsonl", jsonl(rowsOf(kind, samples)));
  const bench = { path, read: { zeroLabel: "neutral" as const }, labeller: "ana" };
  const [reference, session] = [new Reference(kind, samples, suspect), new Session(bench, suspect)];
  const { navigator } = session;

  /** Someone else labels the open sample, in a log beside the file. */
  async function elsewhere(labeller, write: (log: LabelLog, example, author) => Promise<void>) {
    await session.settle();
    const author = { labeller, origin: labeller === "judge" ? "model" : "person" };
    await write(await LabelLog.open(`${path}.${labeller}.labels.jsonl`), await readRows(path), author);
    await session.refresh();
  }
  async function give(who, given) {
    const { row, attempt } = reference.open;
    reference.give(who, reference.open, given);
    await elsewhere(who, (log, rows, author) => {
      const changes = given.map((label, step) => ({ step, label }));
      return log.labelSteps({ ...rows[row], steps: rows[row].attempts[attempt].steps }, changes, author);
    });
  }

  async function checkScreen() {
    await session.settle();
    const { open, cursor, isSideBySide } = reference;
    const counted = ({ labels }) => labels.steps.map(({ counted }) => counted?.label ?? null);
    expect([
      navigator.row.row,
      navigator.row.attempt,
      navigator.labeller.cursor,
      !!navigator.group.other,
    ]).toEqual([open.row, open.attempt, cursor, isSideBySide]);
    expect(counted(navigator.labeller.view)).toEqual(reference.counted(open));
    for (const sample of samples) {
      const view = await session.viewOf(sample.row, sample.attempt);
      expect([counted(view), view.labels.flagged, view.labels.preference]).toEqual([
        reference.counted(sample),
        reference.isFlagged(sample),
        kind === "pair" ? reference.verdict(sample) : null,
      ]);
    }
  }

  async function checkExports(formats: string[], where?: string) {
    const passing = samples.filter((sample) => !where || FILTERS[where](sample, reference));
    // A pair is kept whole.
    const selected = samples.filter((sample) =>
      passing.some((each) => (kind === "pair" ? each.row === sample.row : each === sample)),
    );
    for (const to of formats) {
      const { rows, conflicts } = await session.exported(to, where);
      const [read, expected] =
        to === "pairs"
          ? [readPair, expectedPairs(reference, selected)]
          : [FORMATS[to][0], expectedRows(to, reference, selected)];
      expect(sorted(rows.map(read).filter(Boolean)), `${to} ${where ?? ""}`).toEqual(sorted(expected));
      const count = new Set(samples.flatMap((sample) => reference.conflicts(sample))).size;
      if (conflicts && !where) expect(conflicts).toMatchObject({ count, byLabeller: count });
    }
    // An export waits for the latest labels, while the list follows a moment later.
    if (where)
      expect(await session.matches(where), where).toEqual(passing.map(({ row, attempt }) => [row, attempt]));
  }

  try {
    await session.load();
    for (const action of actions) {
      if (action.keys) {
        session.type(action.keys);
        for (const key of action.keys) reference.press(key);
      } else if (action.scores) session.releaseRatings();
      else if (action.correct && !reference.isSideBySide) {
        session.type(["c", "!", "Enter"]);
        reference.correct("!");
      } else if (action.colleague) await give("ben", action.colleague);
      else if (action.judge) {
        // On a solution, a judge's labels are good up to its first error.
        const error = action.judge.concat(-1).indexOf(-1);
        const verdict = [0, 1, 2].map((step) => (step < error ? 1 : step === error ? -1 : null));
        await give("judge", kind === "trajectory" ? action.judge : verdict);
      } else if (action.verdict) {
        const pair = reference.pairOf(reference.open);
        reference.giveVerdict("ben", reference.open, action.verdict);
        await elsewhere("ben", (log, rows, author) => {
          const responses: any = pair.map(({ row, attempt }) => rows[row].attempts[attempt].text);
          return log.state(
            { kind: "preference", verdict: action.verdict, problem: pair[0].problem, responses },
            author,
          );
        });
      } else if (action.edit !== undefined) {
        await session.settle();
        const { steps } = reference.open;
        steps[action.edit] = steps[action.edit].replace(/tag[a-z]+/, "$&e");
        writeFileSync(path, jsonl(rowsOf(kind, samples)));
        await session.load();
      } else if (action.filter) {
        await checkScreen();
        await checkExports(["trl", "pairs"], action.filter);
      }
    }
    await checkScreen();
    await checkExports(Object.keys(EXPORT_FORMATS));
    const { solutions } = await readLabelledFile(path, { ...bench.read, labeller: "ana" }, {});
    const targetsOf = (sample) =>
      reference.counted(sample).map((label) => (label === null ? null : Number(label !== -1)));
    expect(solutions.map(({ steps, targets }) => [tagsIn(steps), targets])).toEqual(
      samples
        .filter(
          (sample) => !reference.isFlagged(sample) && targetsOf(sample).some((target) => target !== null),
        )
        .map((sample) => [tagsIn(sample.steps), targetsOf(sample)]),
    );
  } finally {
    session.close();
  }
}

it.each(["single", "pool", "pair", "trajectory"] as const)(
  "shows, exports and trains on what the reference model says, for rows of kind %s",
  async (kind) => {
    const actions = fc.array(action, { minLength: 1, maxLength: 40, size: "max" });
    const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 16);
    await fc.assert(
      fc.asyncProperty(actions, (each) => play(kind, each)),
      { numRuns },
    );
  },
  600_000,
);
