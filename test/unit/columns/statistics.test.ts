import fc from "fast-check";
import { expect, it } from "vitest";
import { byAnswer } from "../../../src/answers";
import { sortSamples } from "../../../src/columns/select";
import { distributionOf } from "../../../src/columns/summary";
import { ClusteredMean, t95, wilson } from "../../../src/support/intervals";
import { seededRandom } from "../../../src/support/random";

const tableOf = (values: unknown[]): any => ({
  values: () => ({ length: values.length, get: (at: number) => values[at] }),
  catalogue: { get: () => ({ type: "number" }) },
});
const all = (values: unknown[]) => Uint32Array.from(values.keys());

it("gives the textbook's quantiles and Wilson interval", () => {
  expect([1, 5, 10, 30].map((degrees) => t95(degrees).toFixed(2))).toEqual(["12.71", "2.57", "2.23", "2.04"]);
  expect(wilson(0.5, 64)).toEqual({ low: expect.closeTo(0.381, 3), high: expect.closeTo(0.619, 3) });
});

it.each([
  ["shares", (level: number, noise: number) => Number(noise < level)],
  ["numbers", (level: number, noise: number) => 1e6 + level * 10 + noise],
])("covers the true mean of %s when a problem's samples are alike", (kind, draw) => {
  const random = seededRandom(1);
  const truth = kind === "shares" ? 0.5 : 1e6 + 5.5;
  const covered = [0, 0];
  for (let trial = 0; trial < 1000; trial++) {
    const [clustered, naive] = [new ClusteredMean(), new ClusteredMean()];
    for (let problem = 0; problem < 20; problem++) {
      const level = random();
      for (let sample = 0; sample < 16; sample++) {
        const value = draw(level, random());
        clustered.add(value, problem);
        naive.add(value, NaN);
      }
    }
    [clustered, naive].forEach(
      ({ interval }, at) => (covered[at] += Number(interval!.low <= truth && truth <= interval!.high)),
    );
  }
  expect(covered[0]).toBeGreaterThan(930);
  expect(covered[0]).toBeLessThan(980);
  expect(covered[1]).toBeLessThan(700);
});

it("sorts any numbers as a stable comparison does", () => {
  fc.assert(
    fc.property(
      fc.array(fc.option(fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 })))),
      fc.boolean(),
      (values, isDescending) => {
        const isKnown = (at: number) => values[at] !== null && !Number.isNaN(values[at]);
        const order = (a: number, b: number) =>
          Number(values[a]! > values[b]!) - Number(values[a]! < values[b]!);
        const known = [...values.keys()]
          .filter(isKnown)
          .sort((a, b) => (isDescending ? order(b, a) : order(a, b)));
        expect([...sortSamples(tableOf(values), all(values), [{ column: "x", isDescending }])]).toEqual([
          ...known,
          ...[...values.keys()].filter((at) => !isKnown(at)),
        ]);
      },
    ),
    { seed: 1 },
  );
});

it("puts every number in the bar whose edges hold it", () => {
  const numbers = fc.array(
    fc.integer({ min: -5000, max: 5000 }).map((n) => n / 100),
    { minLength: 60 },
  );
  fc.assert(
    fc.property(numbers, (values) => {
      const { bars } = distributionOf(tableOf(values), all(values), "x");
      const inBar = (bar: any) =>
        values.filter((value) => ("from" in bar ? value >= bar.from && value < bar.to : value === bar.value));
      expect(bars.map(({ count }) => count)).toEqual(bars.map((bar) => inBar(bar).length));
      expect(bars.flatMap(inBar)).toHaveLength(values.length);
    }),
    { seed: 1 },
  );
});

it("joins equal answers among thousands of distinct ones", () => {
  const answers = [...Array.from({ length: 2000 }, (_, n) => `${n}/7`), "\\frac{3998}{14}", "x + 1", "1 + x"];
  const sets = byAnswer(answers.map((answer) => ({ answer }))).map((set) => set.map(({ answer }) => answer));
  expect(sets.slice(0, 3)).toEqual([["1999/7", "\\frac{3998}{14}"], ["x + 1", "1 + x"], ["0/7"]]);
});
