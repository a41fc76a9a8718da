import { describe, expect, it } from "vitest";
import { pickFirstError } from "../../../src/scoring/first-error";

describe("pickFirstError", () => {
  it.each([
    [[0.4, 0.3, 0.05], 0.2, 2, 2],
    [[0.7, 0.05], 0.8, 0, 1],
    [[0.4, 0.05], 0.8, 0, 0],
    [[0.9, 0.8], 0.8, null, null],
    [[null, 0.1], 0.5, 1, 1],
    [[0, 0], 0.5, 0, 0],
    [[], 0.5, null, null],
    [[0.7, ...new Array(200).fill(0.99)], 0.8, 0, null],
    [[...new Array(9000).fill(0.9), 0.01], 0.8, 9000, 9000],
  ])("case %#", (scores, threshold, firstBelow, mostLikely) => {
    expect(pickFirstError(scores, "first-below", threshold)).toBe(firstBelow);
    expect(pickFirstError(scores, "most-likely", threshold)).toBe(mostLikely);
  });
});
