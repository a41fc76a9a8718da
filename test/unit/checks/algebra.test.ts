import { describe, expect, it } from "vitest";
import { check, fixed, messages } from "./helpers";

const tex = String.raw;

describe("algebra", () => {
  it.each([
    [
      ["Expanding, $(x + 3)^2 = x^2 + 6x + 6$."],
      "(x + 3)^2 is not x^2 + 6x + 6: at x = 2, the left side is 25 and the right side 22",
    ],
    [
      ["Then $(a + b)^2 = a^2 + b^2$ by expanding."],
      "(a + b)^2 is not a^2 + b^2: at a = 2 and b = 3, the left side is 25 and the right side 13",
    ],
    [
      ["So $A = 2(x + 1) + x = 3x + 1$."],
      "2(x + 1) + x is not 3x + 1: at x = 2, the left side is 8 and the right side 7",
    ],
    [["$(1 + i)^2 = 2 + 2i$"], "(1 + i)^2 is not 2 + 2i, since i^2 = −1"],
    [
      ["We have 5x = 6x − 14.", "So x = 7."],
      "x = 7 does not satisfy 5x = 6x − 14: the left side is 35 and the right side 28",
    ],
    [
      ["$2x + 6 = 14$", "Subtract 6 from both sides: $2x = 20$."],
      "2x = 20 does not follow from 2x + 6 = 14: x = 4 satisfies that equation but not this one",
    ],
    [
      ["$x^2 - 5x + 6 = 0$, so $x = 2$ or $x = 4$."],
      "x = 4 does not satisfy x^2 − 5x + 6 = 0: the left side is 2 and the right side 0",
    ],
    [
      ["$-2x < -6$. Dividing both sides by $-2$, $x < 3$."],
      "x < 3 does not follow from −2x < −6: x = 4 satisfies that inequality but not this one",
    ],
    [["Let $f(x) = x^2 + 1$.", "Then $f(3) = 11$."], "f(x) = x^2 + 1 makes f(3) 10, not 11"],
    [["So $x = 3$.", "Then $2x + 1 = 2(4) + 1 = 9$."], "with x = 3, 2x + 1 is 2 × 3 + 1, not 2 × 4 + 1"],
    [
      ["$y = 2x$ and $x + 3y = 14$.", "Substituting, $x + 3(3x) = 14$."],
      "putting the values into x + 3y = 14 gives x + 3 × 2x = 14, not x + 3 × 3x = 14",
    ],
    [
      ["We need $x^2 - 5x + 6 = 0$.", "So $x^2 - 5x + 6 = (x - 2)(x + 3)$."],
      "x^2 − 5x + 6 is not (x − 2)(x + 3): at x = 3, the left side is 0 and the right side 6",
    ],
    [
      ["We have x + y = 10 and x - y = 4.", "Adding the two equations gives 2x = 6."],
      "2x = 6 does not follow from x + y = 10 and x − y = 4: x = 7 and y = 3 satisfies both, but not this one",
    ],
    [
      ["Let $f(x) = x^3 - 4x$.", "Then $f'(x) = 3x^2 - 4x$."],
      "the derivative of x^3 − 4x is not 3x^2 − 4x: at x = 2, the slope is 8 and this is 4",
    ],
    [["Let $f'(x) = 3x^2 - 4$.", "Then $f'(2) = 10$."], "f'(x) = 3x^2 − 4 makes f'(2) 8, not 10"],
    [["2(x + 3) = 2x + 3"], "2(x + 3) is not 2x + 3: at x = 2, the left side is 10 and the right side 7"],
    [["3x + 2x = 6x"], "3x + 2x is not 6x: at x = 2, the left side is 10 and the right side 12"],
    [["The discount is 25% of $80, which is $25."], "25% × 80 is 20, not 25"],
  ])("refutes %s", (steps, message) => {
    expect(messages(steps)).toEqual([message]);
    expect(check(steps).at(-1)!.findings).toHaveLength(1);
  });

  it("checks a first step against the problem's own equation", () => {
    expect(messages(["Subtract 6x from both sides: -x = 14."], "Solve 5x = 6x - 14.")).toHaveLength(1);
    expect(messages(["Subtract 6x from both sides: -x = -14.", "So x = 14."], "Solve 5x = 6x - 14.")).toEqual(
      [],
    );
  });

  it.each([
    ["Solve 5 - 2x > 11.", ["Subtract 5: -2x > 16."], "inequality"],
    ["Solve x^2 - 5x + 6 = 0.", ["Setting each factor to zero gives x = 2 or x = -3."], "solution"],
    ["Expand (2x + 3)(x - 4).", ["Combine like terms: 2x^2 - 11x - 12."], "algebra"],
    ["What is 17 × 24?", ["We multiply.", "The answer is 418."], "arithmetic"],
    [
      "Find the least value of f(x) = x^2 - 6x + 11.",
      ["Complete the square: f(x) = (x - 3)^2 + 20."],
      "equation",
    ],
    ["Find the line.", ["It is y - 2 = 3(x - 1).", "So y = 3x + 1."], "equation"],
  ])("holds the working against the problem %s", (problem, steps, kind) => {
    expect(check(steps, problem).flatMap(({ findings }) => findings)).toMatchObject([{ kind }]);
  });

  it.each([
    ["Solve x/(x - 2) = 3.", ["The denominator is zero if x - 2 = 0, so x = 2."]],
    ["Solve sqrt(x) = x - 2.", ["Squaring, x = (x - 2)^2.", "So x = 1 or x = 4."]],
    ["Let f(x) = x^3. Where is its slope twice x?", ["We set f'(x) = 2x."]],
    ["Solve x^2 = 2.", ["So x = 1.41 or x = -1.41."]],
    ["Solve x^2 = 4 for x in the field of 5 elements.", ["Trying each, we get x = 3."]],
    ["Simplify (x + 1)^2 - x^2.", ["Expanding the square gives x^2 + 2x + 1."]],
    ["What is 10 / 3?", ["The answer is 3.33."]],
    ["What is 17 × 24 rounded to the nearest hundred?", ["The answer is 400."]],
    ["Let f(x) = x^2 - 4x. Find its minimum.", ["We set f'(x) = 0.", "Now f'(x) = 2x - 4."]],
  ])("is silent on sound or unfinished working for %s", (problem, steps) => {
    expect(messages(steps, problem)).toEqual([]);
  });

  it("refutes a rearrangement in several unknowns", () => {
    expect(check("$2a + 3b = 12$. Rearranging, $2a = 12 + 3b$.")[0].findings).toMatchObject([
      { kind: "equation" },
    ]);
  });

  it.each([
    ["an equation to be solved", ["By Pythagoras, $(x + 3)^2 = x^2 + 15$."]],
    ["one that is then solved", ["Expanding gives $x^2 + 6x + 9 = x^2 + 15$, so $6x = 6$ and $x = 1$."]],
    [
      "a system",
      [
        tex`\begin{cases} x + y = 5 \\ x - y = 1 \end{cases}`,
        "Adding the equations gives $2x = 6$, so $x = 3$.",
      ],
    ],
    ["cases", ["$|x - 4| = 12$", "$x - 4 = 12$\n$x - 4 = -12$"]],
    ["factors", ["$(x - 2)(x - 3) = 0$, so $x - 2 = 0$ or $x - 3 = 0$."]],
    [
      "squaring",
      [tex`$x - 4 = \sqrt{11 - 2x}$. Squaring both sides, $(x - 4)^2 = 11 - 2x$, so $x = 1$ or $x = 5$.`],
    ],
    ["a trial", ["$x^2 + x = 12$. Try $x = 2$."]],
    ["a rounded root", ["$3n = 74$, so $n = 25$ buses."]],
    ["a use of a constraint", ["We know $ab = 1$.", "Then $S = (a + 1)(b + 1) = a + b + 2$."]],
    ["a change of variable", ["Let $y = 2^x$. The equation becomes $y^2 + x = 5$."]],
    [
      "a function given piece by piece",
      ["$f(x) = x + 1$ if $x < 0$, and $f(x) = 2x$ if $x > 0$.", "So $f(3) = 6$."],
    ],
    ["an answer one step on", ["She has 12 × 4 = 48 eggs and 2 more.", "The answer is 50."]],
    ["a product that looks like a unit", ["Expanding:\n(1 - t)² - 4p(1 - t)\n= 1 - 2t + t² - 4p + 4pt"]],
    ["two lines that have run together", ["Solve for y: 0 = y + 4 -4 = y. So, y = -4."]],
    ["a value on its way to a floor", ["floor(2024/5) = 404.8, so there are 404."]],
    [
      "a number with a stray space",
      ["They read 14, 400 / 80 = 180 pages.", "The total is .8 + . 84 + .82 = 2.46"],
    ],
    ["a root taken in the head", ["The side squared is 169 - 144 = 25.", "So it is 5 m long."]],
    ["a sound contradiction", ["$x + 1 = x + 2$, so $1 = 2$."]],
  ])("is silent on %s", (_, steps) => expect(messages(steps)).toEqual([]));

  it("offers the root as the fix", () => {
    expect(fixed("5x = 6x − 14, so x = 7.")).toBe("5x = 6x − 14, so x = 14.");
  });

  it("counts identities and sound derivations as verified", () => {
    expect(
      check(["$(x + 1)^2 = x^2 + 2x + 1$", "$2y = 8$, so $y = 4$."]).map(({ verified }) => verified),
    ).toEqual([1, 1]);
  });
});

describe("hints", () => {
  it("notes a number from nowhere, a repeated step and an unused given, and proves none of them", () => {
    const repeated = "Each of the 17 boxes is full to the top.";
    const checks = check(
      [repeated, "A box weighs 583 grams.", repeated, "So the answer is 583."],
      "17 boxes hold 26 pens. How heavy is one?",
    );
    expect(checks.map(({ hints }) => hints.map(({ kind }) => kind))).toEqual([
      [],
      ["new-number"],
      ["repeat"],
      ["unused-given"],
    ]);
    expect(checks.flatMap(({ findings }) => findings)).toEqual([]);
  });
});

describe("an expression that is written anew", () => {
  it.each([
    [tex`Expanding \((x+2)(x+3)\), we get \[ x^2 + 5x + 5 \]`, "(x + 2)(x + 3) is not x^2 + 5x + 5"],
    [tex`We have \[ \frac{40r^9}{8r^4} \] which simplifies to \[ 5r^4 \]`, "40r^9/(8r^4) is not 5r^4"],
    ["Simplify:\nTotal = $x + 60 + 2x$\nTotal = $2x + 60$", "x + 60 + 2x is not 2x + 60"],
    [tex`The expression becomes $x(x + 1) = x^2 + 2x = x(x + 2)$.`, "x(x + 1) is not x^2 + 2x"],
  ])("is refuted in %s", (step, message) => {
    expect(messages(step)).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    tex`Expanding \((x+2)(x+3)\), we get \[ x^2 + 5x + 6 \]`,
    tex`Expanding \(\sin x\), we get \(x - \frac{x^3}{6}\).`,
    tex`Expanding \((1+x)^{10}\) gives \(1 + 10x\) to first order.`,
    tex`Factoring \(x^2\), we get \(x^2(x + 1)\).`,
    tex`Dividing by 2, \(2x^2 + 4x\) simplifies to \(x^2 + 2x\).`,
    tex`The middle term is \(2a^2\). So the expression simplifies to \(4a^3 + 2a^2 - a^2\).`,
    tex`The running time \(3n^2 + 5n\) simplifies to \(n^2\).`,
    tex`We know \(x^2 = 1\). So \(x^3 + x\) simplifies to \(2x\).`,
    tex`\[ \text{Cost} = 2x + 3 \] \[ \text{Cost} = 5x \] Set them equal.`,
    "In ten years, $3x + 10 = 2(x + 10) = 2x + 20$.",
  ])("is let go in %s", (step) => {
    expect(messages(step)).toEqual([]);
  });
});
