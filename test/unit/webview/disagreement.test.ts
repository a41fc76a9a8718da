import { expect, it } from "vitest";
import { disagreement, impliedVerdict } from "../../../webview/judge/disagreement";

it("says where a judge goes against a proof or a score, and only there", () => {
  expect(disagreement("correct", "proved", "m")).toContain("exact check");
  expect(disagreement("correct", "first-error", "m")).toContain("m flags it");
  expect([
    disagreement("incorrect", "proved", "m"),
    disagreement("incorrect", "unsure", "m"),
    disagreement(null, "calm", "m"),
  ]).toEqual([undefined, undefined, undefined]);
});

it("takes a first error to pass the steps before it, and to say nothing of those after", () => {
  const explanation: any = { verdict: "incorrect", firstError: 1, focus: null };
  expect([0, 1, 2].map((step) => impliedVerdict(explanation, step))).toEqual(["correct", "incorrect", null]);
});
