import { expect, it } from "vitest";
import { higherFirst } from "../../../src/evaluate/higher-first";

const models = [{ name: "new" }, { name: "old" }];
const loss = { value: -0.114, low: -0.2, high: 0.01 };
const gain = { value: 0.114, low: -0.01, high: 0.2 };

it("names the better model first, and turns every difference and interval with it", () => {
  expect(higherFirst(models, [loss, gain])).toEqual({ title: "new minus old", differences: [gain, loss] });
  expect(higherFirst(models, [gain, loss])).toEqual({ title: "old minus new", differences: [gain, loss] });
});

it("goes by the first figure that could be measured", () => {
  expect(higherFirst(models, [null, loss])).toEqual({ title: "new minus old", differences: [null, gain] });
});
