import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { proseText } from "../../../src/judge/parse/prose";
import { readExplanation } from "../../../src/judge/read-explanation";
import { readRound } from "../../../src/judge/read-round";
import { dataPath, noData } from "../helpers/files";

const reply = (text: string) => ({ text, cutOff: false, probabilities: null });

describe.skipIf(noData)("real outputs", () => {
  const read = (name: string): any[] => JSON.parse(readFileSync(dataPath("judge-outputs", name), "utf8"));

  it("agrees with RM-R1's own grading of its outputs", () => {
    const rows = readdirSync(dataPath("judge-outputs"))
      .filter((name) => !name.startsWith("thinkprm"))
      .flatMap(read);
    expect(rows).toHaveLength(10);
    const misquotes: string[] = [];
    for (const row of rows) {
      const text = String(row.answers ?? row.output);
      const responses = {
        problem: "",
        a: row.text_chosen?.at(-1).content ?? "",
        b: row.text_rejected?.at(-1).content ?? "",
      };
      const parsed = readRound(
        reply(text),
        responses,
        Boolean(row.Is_Chosen_Answer_Shuffled_toPositionB),
        "rubric",
      );
      expect(parsed.verdict).toBe(row.results === 0 ? "B" : "A");
      if (text.includes("</think>")) expect(parsed.thinking).toMatch(/^Okay/);
      else {
        expect(parsed.rubric.reduce((total, item) => total + item.weight!, 0)).toBeCloseTo(1);
        expect(parsed).toMatchObject({
          task: "chat",
          justification: expect.stringMatching(/^These criteria/),
        });
      }
      const quotes = row.text_chosen ? parsed.evaluation.filter((part) => part.kind === "quote") : [];
      misquotes.push(...quotes.filter((quote) => !quote.place).map((quote) => quote.text));
    }
    // From the middle of these two, the judge dropped text without an ellipsis.
    expect(misquotes).toEqual([
      expect.stringMatching(/^Check Google Drive Status/),
      expect.stringMatching(/^The lecture covers/),
    ]);
  });

  it.each(["thinkprm", "rubric"] as const)(
    "reads every ThinkPRM chain as its labels say, in the %s style",
    (style) => {
      for (const {
        problem,
        prefix_steps: steps,
        cot,
        gt_step_labels: labels,
        prefix_label,
        valid_prefix_step_count,
      } of read("thinkprm-format.json")) {
        const parsed = readExplanation(reply(cot), { solution: { problem, steps }, style, focus: null });
        const expected = steps.map((_: string, at: number) =>
          at >= valid_prefix_step_count ? null : labels[at] === "+" ? "correct" : "incorrect",
        );
        expect(parsed.steps.map((step) => step.verdict)).toEqual(expected);
        expect(parsed).toMatchObject({
          verdict: prefix_label ? "correct" : "incorrect",
          firstError: prefix_label ? null : labels.indexOf("-"),
        });
        expect(proseText(parsed.steps[0].reason)).toMatch(
          /^(?![^]*(?:confidence>|boxed\{(?:in)?correct))[^]{20}/,
        );
      }
    },
  );
});
