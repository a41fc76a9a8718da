import { expect, it } from "vitest";
import { LabelLog } from "../../../src/labels/log";
import { stepLabels } from "../../../src/labels/step-labels";
import { keysElsewhere } from "../../../src/labels/places";
import { scratchFile } from "../helpers/files";

const ana = { labeller: "ana", origin: "person" as const };
const tulips = {
  problem: "Mia ties 7 bunches of 12 tulips and sells 25 tulips. How many are left?",
  steps: ["She ties 7 × 12 = 84 tulips.", "After the sale 84 - 25 = 49 remain.", "The answer is 49."],
};
const train = {
  problem: "A train goes 60 km in an hour. How far does it go in three?",
  steps: ["Distance is speed times time.", "That makes 60 × 3 = 180 km.", "The answer is 180."],
};
const placeAt = (at) => (at === 0 ? "document" : `document ${at + 1}`);

async function labelled(solution, place = "document", labels = [1, -1, 0]) {
  const log = await LabelLog.open(scratchFile("sheet.md", ""));
  await log.labelSteps(
    solution,
    labels.map((label: any, step) => ({ step, label })),
    ana,
    place,
  );
  return log;
}
const shown = (log, solution, place, elsewhere?) =>
  stepLabels(log, solution, place, "ana", { elsewhere }).map(({ counted, outdated }) =>
    outdated ? `was ${outdated.label}` : (counted?.label ?? null),
  );
const sheet = (log, ...solutions) =>
  solutions.map((each, at) => shown(log, each, placeAt(at), keysElsewhere(solutions)[at]));
const [first, second, third] = tulips.steps;
const none = [null, null, null];

it.each([
  ["inserted", [first, "Let us now turn to the sale.", second, third], [1, null, "was -1", "was 0"]],
  ["inserted first", ["Read the problem.", first, second, third], [null, "was 1", "was -1", "was 0"]],
  ["removed", [first, third], [1, "was 0"]],
  ["replaced", [first, "Half of the flowers wilt overnight.", third], [1, null, "was 0"]],
  ["edited", [first, "After the sale 84 - 25 = 59 remain.", third], [1, "was -1", "was 0"]],
  [
    "inserted before an edited one",
    [first, "Now the sale.", "After the sale 84 - 25 = 59 remain.", third],
    [1, null, "was -1", "was 0"],
  ],
  [
    "inserted, much like the next",
    [first, "After the sale 84 - 20 = 64 remain.", second, third],
    [1, null, "was -1", "was 0"],
  ],
  ["moved", [second, first, third], ["was -1", "was 1", "was 0"]],
  ["repeated", [first, first, second, third], [1, null, "was -1", "was 0"]],
])("keeps each label on its own text when a step is %s", async (_, steps, expected) => {
  expect(sheet(await labelled(tulips), { ...tulips, steps })).toEqual([expected]);
});

it("shows nothing on a problem that is inserted, however like the labelled one it is", async () => {
  const log = await labelled(tulips);
  const twin = { ...tulips, problem: tulips.problem.replace("25", "35") };
  expect(sheet(log, train, tulips)).toEqual([none, [1, -1, 0]]);
  expect(sheet(log, twin, tulips)).toEqual([none, [1, -1, 0]]);
  expect(sheet(log, train)).toEqual([none]);
  expect(sheet(log, twin)).toEqual([["was 1", "was -1", "was 0"]]);
});

it("follows a solution that is both moved and edited, and not onto a second solution of its problem", async () => {
  const log = await labelled(tulips);
  const edited = { ...tulips, steps: [first, second.replace("49", "59"), third] };
  expect(sheet(log, train, edited)).toEqual([none, [1, "was -1", "was 0"]]);
  expect(sheet(log, edited, tulips)).toEqual([
    [1, null, null],
    [1, -1, 0],
  ]);
});

it("shows nothing on a row that takes a labelled row's number", async () => {
  const log = await labelled(tulips, "row 0");
  expect(shown(log, { ...train, steps: [...train.steps.slice(0, 2), third] }, "row 0")).toEqual(none);
  expect(shown(log, { ...tulips, steps: ["So.", first, second] }, "row 0")).toEqual([
    null,
    "was 1",
    "was -1",
  ]);
});
