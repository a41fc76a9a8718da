import { expect, it } from "vitest";
import { checksOf } from "../../../src/samples/examine";

const MUSINGS = ["Okay, let us start.", "Wait, first the sum.", "Hmm, now the rest."];

it.each([
  [MUSINGS, "Adding 2 to 408 gives 410.", 4],
  [MUSINGS, "Adding 2 to 418 gives 420.", null],
  [[], "Adding 2 to 408 gives 410.", null],
])("after %j, an error followed by %j is corrected at %s", (opening, next, step) => {
  const checks = checksOf({ problem: "", steps: [...opening, "So 17 × 24 = 418.", next] });
  expect(checks.flatMap(({ findings }) => findings)).toMatchObject([{ corrected_at: step }]);
});
