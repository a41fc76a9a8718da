import { findUnbreakable } from "../../../solution/unbreakable";
import { unmarked } from "../../text/surroundings";
import type { Rule } from "../rule";

const CODE_LINE =
  /[=+*]=| != |\b(?:for|while|if) ?\(.*[;{]|^\s*(?:def|return|assert|print|int|let|var|const) ?\b.*[(;]/;

/** In a program, "=" assigns, "/" may round, "^" may be XOR and "%" a remainder. */
export const inCode: Rule = {
  name: "in-code",
  doubt: "it stands in code, where the signs mean other things",
  applies({ step, finding: { span } }, sheet) {
    const text = sheet.textOf(step);
    const lineStart = text.lastIndexOf("\n", span.start) + 1;
    const line = text.slice(Math.max(lineStart, span.start - 80), span.end + 1);
    if (CODE_LINE.test(unmarked(line.replaceAll("{", ";")).includes("\\") ? "" : line)) return true;
    const near = text.length > 20_000 ? [] : findUnbreakable(text);
    const isBitwise =
      /[\d)] \^ [\d(]/.test(line) &&
      /\bxor\b|bitwise|⊕|oplus/i.test(sheet.problem.text + text.slice(0, 2000));
    return (
      isBitwise ||
      near.some(({ kind, start, end }) => kind === "code" && start <= span.start && span.start < end)
    );
  },
  valid: [
    "for(i=0;i<=4;i=i+1)",
    "```python\nassert 7 / 2 == 2\n```",
    "So `5 ^ 3 = 6` here.",
    "With XOR, 5 ^ 3 = 6.",
  ],
  invalid: ["So 5 ^ 3 = 120."],
};
