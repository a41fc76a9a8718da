import katex from "katex";
import MarkdownIt from "markdown-it";
import { expect, it } from "vitest";
import { liftFormulas } from "../../../webview/shared/formulas";

it.each([
  ["$5 and $7, so \\(x=12\\)", ["x=12"]],
  ["It costs $5 or $6 a day.", []],
  ["She has $<<2*9=18>>18, then $<<18+1=19>>19.", []],
  ["$\\$1.24$ and $ \\frac12 $", ["\\$1.24", " \\frac12 "]],
  ["$$a_1\n+ b_2$$ `$code$`", ["a_1\n+ b_2"]],
  ["\\[a \\\\[2pt] b\\]", ["a \\\\[2pt] b"]],
])("finds the formulas of %j", (text, formulas) => {
  expect(liftFormulas(text).slots.flatMap((slot) => (typeof slot === "string" ? [] : slot.tex))).toEqual(
    formulas,
  );
});

it.each([
  "100²*1 + 100²*199",
  "a[i]*b[j] + 5!*π*√2",
  "2*-3 + 4*.5 + 1*2",
  "x²**2 + y**-1 + z**(2)",
  "Call __init__ first",
])("takes nothing in %j for emphasis", (text) => {
  expect(new MarkdownIt().renderInline(liftFormulas(text).markdown)).not.toMatch(/<em>|<strong>/);
});

it.each(["It is *not* so.", "(*Note*: it is.)", "**Answer:** 5", "So **x = 5**."])(
  "keeps the emphasis of %j",
  (text) => {
    expect(new MarkdownIt().renderInline(liftFormulas(text).markdown)).toMatch(/<em>|<strong>/);
  },
);

it.each([
  ["\\item So \\textbf{both \\emph{do}}.", "So **both *do***."],
  ["We get:\n\\item one", "We get:\n- one"],
  ["By~\\eqref{eq:val}, 48~km", "By\u00a0(val), 48\u00a0km"],
  ["about ~5, 5~10, `\\emph{a}`", "about ~5, 5~10, `\\emph{a}`"],
])("shows the LaTeX text %j as Markdown", (text, markdown) => {
  expect(liftFormulas(text).markdown).toBe(markdown);
});

it("typesets a labelled equation with its label", () => {
  const [{ tex }] = liftFormulas("\\begin{equation}\\label{eq:val}\n1 + 1 = 2\n\\end{equation}").slots as any;
  expect(katex.renderToString(tex, { displayMode: true, output: "html" }).replace(/<[^>]*>/g, "")).toContain(
    "(val)",
  );
});
