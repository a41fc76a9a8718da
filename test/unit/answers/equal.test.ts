import { describe, expect, it } from "vitest";
import { answersEqual } from "../../../src/answers";

const pairs = (table: string) =>
  table
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" ~ "));

const EQUAL = pairs(String.raw`
  \frac{1}{2} ~ 0.5
  \dfrac12 ~ 2/4
  -\frac{3}{8} ~ \frac{-3}{8}
  1\frac{1}{2} ~ 1 1/2
  0.\overline{3} ~ 1/3
  .0000672 ~ 6.72 \times 10^{-5}
  1e3 ~ 1000
  025 ~ 25
  B) 12 ~ B
  4:30 PM ~ 4:30 p.m.
  \$70,000.00 ~ 70000
  10,\!000 ~ 10{,}000
  1.5 million ~ 1500000
  \sqrt{8} ~ 2\sqrt2
  \frac{1}{\sqrt{2}} ~ \frac{\sqrt{2}}{2}
  18+2\pi ~ 2(\pi + 9)
  25\% ~ 25
  25% ~ 0.25
  76^\circ ~ 76 degrees
  5 cm ~ 5
  5\text{ cm}^2 ~ 5 square centimeters
  18 dollars ~ $18
  12 red apples ~ 12
  x = 3 ~ 3
  (1, 2) ~ \left( 1, \frac{4}{2} \right)
  (1,200) ~ (1, 200)
  (-\infty, 0] ~ x \le 0
  x \in [2, 5) ~ 2 \le x < 5
  (-\infty, 1) \cup (2, \infty) ~ (2, \infty) \cup (-\infty, 1)
  \{1, 2, 3\} ~ 3, 1, 2
  x = 1 \text{ or } x = 2 ~ 2, 1
  1 \pm \sqrt{19} ~ 1 - \sqrt{19}, 1 + \sqrt{19}
  \emptyset ~ \{\}
  x^2 + 2x + 1 ~ (x + 1)^2
  1 + 2i ~ 2i + 1
  \frac{\cos x}{\sin x} ~ \cot x
  y = -2x ~ y = -2 x
  y = 2x + 1 ~ 2x - y + 1 = 0
  2x + 4y = 6 ~ x + 2y - 3 = 0
  \begin{pmatrix} -1/3 \\ 2 \end{pmatrix} ~ \begin{bmatrix} -\frac13 \\ 2 \end{bmatrix}
  \text{(B)} ~ B
  (b) ~ B.
  (C) 12 ~ C
  \text{East} ~ east
  8:30 \text{ PM} ~ 8:30 p.m.
  \boxed{7} ~ **7**
  2^{100} ~ 4^{50}
`);

const DIFFERENT = pairs(String.raw`
  0.33 ~ 1/3
  3.14159265358979 ~ \pi
  1.4142135623730951 ~ \sqrt{2}
  9007199254740993 ~ 9007199254740992
  2^{5000} ~ 2^{5000} + 1
  10^{20} \sqrt{2} ~ 10^{20} \sqrt{2} + 1
  10^{-20}\sqrt{2} ~ 0
  -5 ~ 5
  5 cm ~ 5 meters
  5 \text{ cm}^2 ~ 5 \text{ cm}^3
  5 apples ~ 5 pears
  5 million ~ 5
  5 or more ~ 5
  25\% ~ 2500
  25\% ~ 25^\circ
  x = 3 ~ y = 3
  (1, 2) ~ (2, 1)
  (1, 2) ~ [1, 2]
  (1, 2) ~ 1, 2
  \{1, 2\} ~ \{1, 2, 3\}
  1, 1, 2 ~ 1, 2, 2
  x < 3 ~ x > 3
  x < 3 ~ x \le 3
  \infty ~ -\infty
  x ~ y
  x ~ |x|
  x - y ~ y - x
  \lfloor x \rfloor ~ x
  a ~ A
  A ~ B
  (A) and (B) ~ A
  east ~ seat
  no ~ on
  1 2 ~ 12
  3:4 ~ 4:3
  8:30 AM ~ 8:30 PM
  101_2 ~ 5
  \frac{1}{0} ~ \frac{2}{0}
  \oplus 1 ~ \otimes 1
`);

describe("answersEqual", () => {
  it.each(EQUAL)("%s is %s", (a, b) =>
    expect([answersEqual(a, b), answersEqual(b, a)]).toEqual([true, true]),
  );
  it.each(DIFFERENT)("%s is not %s", (a, b) =>
    expect([answersEqual(a, b), answersEqual(b, a)]).toEqual([false, false]),
  );
  it.each(["", " ", "$$", "\\boxed{}", "?", "N/A", "\\text{}"])("never matches the unread %j", (text) => {
    expect(answersEqual(text, text)).toBe(false);
  });
});

it.each([
  ["5.0 × 10^3 J", "5000", true],
  ["5 J", "5 N", false],
  ["\\approx 9.8\\,\\text{m/s}^2", "9.8", true],
  ["v = 20\\ \\mathrm{m\\,s^{-1}}", "20", true],
  ["2\\text{ million}", "2", false],
  ["2 x", "2", false],
  ["(x,y)=(1,2)", "(1,2)", true],
  ["x=1, y=2", "(1,2)", true],
  ["y=1, x=2", "(1,2)", false],
  ["x=1, x=2", "(1,2)", false],
  ["\\langle 1,2\\rangle", "\\begin{pmatrix}1\\\\2\\end{pmatrix}", true],
  ["1011", "1011_2", true],
  ["1011_3", "1011_2", false],
  ["\\text{seven}", "7", true],
  ["seven", "8", false],
])("sees what %s is dressed in, beside %s", (a, b, isEqual) => {
  expect([answersEqual(a, b), answersEqual(b, a)]).toEqual([isEqual, isEqual]);
});
