import { describe, expect, it } from "vitest";
import { grade } from "../../../src/answers";

// Each line is an answer, a gold answer and, optionally, a problem.
const rows = (table: string) =>
  table
    .trim()
    .split("\n")
    .map((line) => [...line.trim().split(" ~ "), ""].slice(0, 3));
const verdictOf = (answer, gold, problem) => grade(`\\boxed{${answer}}`, gold, problem);

const RIGHT = rows(String.raw`
  (-\infty, 1) \cup (1, 4) ~ \{t \mid t < 4\} \setminus \{1\}
  x > 0 \text{ and } x \ne 3 ~ (0, 3) \cup (3, +\infty)
  m < -1 \text{ or } m \ge 2 ~ (-\infty,-1) \cup [2,\infty)
  [0, 1] \cup [1, 5) ~ 0 \leqslant a < 5
  \{x \in \mathbb{R} : x \geq 2\} ~ a ≥ 2
  \text{all real numbers} ~ (-\infty, \infty)
  \text{All real numbers except 2} ~ x \neq 2
  \text{no solution} ~ \varnothing
  \{5\} ~ 5
  n\pi - \frac{\pi}{2}, n \in \mathbb{Z} ~ x = k\pi + \frac{\pi}{2}
  [2k\pi, 2k\pi + \pi] \ (k \in \mathbb{Z}) ~ [2n\pi, (2n+1)\pi]
  f(x) = ax \text{ for some constant } a ~ f(x) = cx ~ Find all additive functions f.
  x^2 + c ~ x^2 + C
  \left(x+1\right)^2 ~ x^2+2x+1
  f(n) = 2n ~ f(x) = 2x
  a = b = c = 1 ~ (1, 1, 1)
  \text{All integers } n \ge 2 ~ n \geq 2
  12\pi ~ 12π cm²
  x⁴ − ¾ ~ x^4 - 0.75
  （１，２） ~ (1, 2)
  2∛3 ~ \sqrt[3]{24}
  x₁ = 2; x₂ = 5 ~ 5, 2
  4 : 6 : 10 ~ 2:3:5
  \frac{5}{2} ~ 5:2
  \binom{2n}{n} ~ \frac{(2n)!}{(n!)^2}
  \frac{2024!}{2022!} ~ 2024 \cdot 2023
  C_{10}^{3} ~ 120
  4^{5000} - 1 ~ 2^{10000} - 1
  (1+\sqrt2)^{3000} + (1-\sqrt2)^{3000} ~ (3+2\sqrt2)^{1500} + (3-2\sqrt2)^{1500}
  \lfloor \frac{n+1}{2} \rfloor ~ \lceil n/2 \rceil
  \sum_{k=1}^{n} k ~ \frac{n(n+1)}{2}
  \frac{1}{1+i} ~ \frac12 - \frac{i}{2}
  2e^{i\pi/2} ~ 2i
  \tan^{-1} 1 ~ 45^\circ
  \lg 100 ~ 2
  ab(c(x - y) - b) ~ ab(cx-cy-b)
  \frac{22}{7} ~ 3.14
  \frac{2}{3} ~ 0.67
  \frac{5}{7} ~ 71.4\%
  (\sqrt{2}, \sqrt{3}) ~ (1.414, 1.732)
  1.73 ~ \sqrt{3} \approx 1.73
  \sqrt{3} \approx 1.732 ~ \sqrt{3}
  1.73 ~ \sqrt{3} ~ Give it to two decimal places.
  \text{Maximum: } 7, \text{ minimum: } 2 ~ \text{The minimum is 2 and the maximum is 7}
  b = 2, a = 1 ~ (a, b) = (1, 2)
  (1, \pm 2) ~ (1, 2), (1, -2)
  \angle ABC = 40^\circ ~ 40
  S_{\triangle ABC} = 6 ~ 6
  6 \times 7 = 42 ~ 42
  \frac{y}{2} = x ~ y = 2x
  c > b > a ~ a < b < c
  90 \text{ minutes} ~ 1.5 hours
  3 \text{ cm}, 4 \text{ cm} ~ 4, 3
  25^\circ C ~ 25
  12 个 ~ 12
  3rd ~ 3
  \text{forty-two} ~ 42
  10 AM ~ 10:00 a.m.
  n \text{ is even} ~ \text{all even } n
  \text{Alice} ~ Alice has a winning strategy.
  \text{True} ~ Yes
  \left(\begin{array}{cc}1&0\\0&2\end{array}\right) ~ \begin{bmatrix}1&0\\0&2\end{bmatrix}
  2\vec{a} + \vec{b} ~ \overrightarrow{b} + 2\overrightarrow{a}
  \frac12 ~ 0.5 ~ A coin shows heads with probability $\frac12$. What is the probability of tails?
  2^{10} ~ 1024 ~ Which is larger, $2^{10}$ or $10^3$?
`);

const WRONG = rows(String.raw`
  10^{20}x - 10^{20}x ~ 42
  10^{200}\sqrt2 - 10^{200}\sqrt2 ~ 7
  42 + 10^{-30}\sqrt2 ~ 42
  (-\infty, 1) \cup (1, 4) ~ x < 4
  [0, 1) \cup (1, 5) ~ 0 \le a < 5
  \mathbb{R} ~ 5
  \lfloor n/2 \rfloor ~ \lceil n/2 \rceil
  4:15 ~ 8:30
  2:3:6 ~ 2:3:5
  \frac{15}{61} ~ 0.25
  0.33 ~ \frac13
  3.15 ~ 3.14
  3 ~ 3.14
  a = 2, b = 1 ~ a = 1, b = 2
  \text{Maximum: } 2, \text{ minimum: } 7 ~ \text{Maximum: } 7, \text{ minimum: } 2
  42 \pm 1 ~ 42
  41 \approx 40 ~ 41
  \text{at least } 42 ~ 42
  \text{not } 42 ~ 42
  \text{cannot be determined} ~ 42
  \text{yes or no} ~ yes
  \text{Paris or Rome} ~ Paris
  7 \cdot 6 ~ 42 ~ Compute $6 \times 7$.
  6 \cdot 7 + 0 ~ 42 ~ What is 6 times 7?
  6*7 ~ 42 ~ 6 * 7 = ?
  \frac{6}{8} ~ \frac34 ~ Simplify $\frac{6}{8}$.
  x(x+2) + 1 ~ (x+1)^2 ~ Factor $x^2+2x+1$.
  (x+1)(x+1) ~ x^2+2x+1 ~ Expand $(x+1)^2$.
`);

const UNKNOWN = rows(String.raw`
  2^{5000} + 1 ~ 2^{5000}
  \oint_C f ~ 2\pi i
  y = 3 ~ x = 3
  2n\pi ~ k\pi
  0 = 0 ~ x + y = 1
  k^2 ~ n^2 ~ How many cells has a board of side $n$?
  \sum_{k=1}^{9999999} \sin k ~ 1
  \text{the circle through its corners} ~ \text{the circumcircle of the triangle}
`);

describe("grade", () => {
  it.each(RIGHT)("accepts %s for %s", (...row) => expect(verdictOf(...row)).toMatchObject({ correct: true }));
  it.each(WRONG)("refuses %s for %s", (...row) =>
    expect(verdictOf(...row)).toMatchObject({ correct: false }),
  );
  it.each(UNKNOWN)("says why it cannot tell %s from %s", (...row) =>
    expect(verdictOf(...row)).toMatchObject({ correct: null, reason: expect.any(String) }),
  );
});
