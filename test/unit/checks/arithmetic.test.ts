import { describe, expect, it } from "vitest";
import { check, fixed, messages } from "./helpers";

const tex = String.raw;

describe("arithmetic", () => {
  it.each([
    ["So 17 × 24 = 418.", "17 × 24 is 408, not 418"],
    ["17 x 24 = 418 apples", "17 × 24 is 408, not 418"],
    ["6 times 7 is 43.", "6 × 7 is 42, not 43"],
    [tex`We get $17 \cdot 24 = 418$.`, "17 × 24 is 408, not 418"],
    ["She pays $5 + $7 = $13 in all.", "5 + 7 is 12, not 13"],
    ["Pens cost $5 and pads $7, so $5 + 7 = 13$.", "5 + 7 is 12, not 13"],
    ["He has <<48/2=26>>26 clips.", "48/2 is 24, not 26"],
    ["20% of 50 = 12", "20% × 50 is 10, not 12"],
    ["$1,200 + $300 = $1,600", "1200 + 300 is 1500, not 1600"],
    ["3 apples + 4 red pears = 8 fruits", "3 + 4 is 7, not 8"],
    [tex`\[ 60 \text{ miles/hour} \times 2 \text{ hours} = 130 \text{ miles} \]`, "60 × 2 is 120, not 130"],
    ["7 (at first) - 3 (dropped) = 5", "7 − 3 is 4, not 5"],
    [tex`\(\frac{1}{3} + \frac14 = \frac{2}{7}\)`, "1/3 + 1/4 is 7/12, not 2/7"],
    ["10 / 3 = 3.43", "10/3 is about 3.33333, not 3.43"],
    ["2^10 = 1000", "2^10 is 1024, not 1000"],
    ["5² + 1 = 27", "5^2 + 1 is 26, not 27"],
    [tex`$\sqrt{144} = 14$`, "√144 is 12, not 14"],
    [tex`$\sqrt[3]{16} = 2\sqrt[3]{4}$`, "∛16 is about 2.51984, but 2∛4 is about 3.1748"],
    ["$6! = 620$", "6! is 720, not 620"],
    [tex`$\binom{10}{3} = 720$`, "C(10, 3) is 120, not 720"],
    [tex`$\gcd(12,180) = 6$`, "gcd(12, 180) is 12, not 6"],
    ["lcm(4, 6) = 24", "lcm(4, 6) is 12, not 24"],
    [tex`$360 = 2^3 \cdot 3 \cdot 5$`, "2^3 × 3 × 5 is 120, not 360"],
    ["2^64 = 18446744073709551615", "2^64 is 18446744073709551616, not 18446744073709551615"],
    [tex`$1 + 2 + 3 + \cdots + 100 = 5000$`, "the sum of 1 + 1k for k from 0 to 99 is 5050, not 5000"],
    [tex`$7^{222} \equiv 1 \pmod{10}$`, "7^222 leaves 9 when divided by 10, not 1"],
    ["17 mod 5 = 3", "17 mod 5 is 2, not 3"],
    [tex`$(1 + 2, 3 + 4) = (3, 8)$`, "3 + 4 is 7, not 8"],
    [tex`$\frac{3}{7} > \frac{1}{2}$, so we take it.`, "3/7 (about 0.428571) is not greater than 1/2 (0.5)"],
    ["This works because 2 + 4 > 6.", "2 + 4 (6) is not greater than 6"],
    [tex`$2^2 - 4 \neq 0$`, "2^2 − 4 does equal 0"],
    [tex`\begin{align*} S &= 3 \cdot 4 + 5 \\ &= 12 + 5 \\ &= 18 \end{align*}`, "12 + 5 is 17, not 18"],
    ["Total cost = 12 + 5\nTotal cost = 18", "12 + 5 is 17, not 18"],
    [
      tex`$x = \frac{3 \pm \sqrt{9 + 16}}{2} = \frac{3 \pm 4}{2}$`,
      "(3 ± √(9 + 16))/2 is 4, but (3 ± 4)/2 is 3.5",
    ],
  ])("refutes %s", (step, message) => expect(messages(step)).toEqual([message]));

  it.each([
    ["rounding", "10 / 3 = 3.33, and 20 / 3 = 6.67 or 20 / 3 = 6.66."],
    ["a rounded operand", "0.333 × 300 = 100"],
    ["π as 3.14", tex`$25\pi = 78.5$`],
    ["an estimate", "49 × 21 ≈ 1000"],
    ["whole buses", "50 / 12 = 5 buses"],
    ["a remainder", "17 ÷ 5 = 3 remainder 2, and 17 / 5 = 3 R 2"],
    ["a unit conversion", "2 × 1.5 hours = 180 minutes"],
    ["mixed units", "2 hours + 30 minutes = 150 minutes"],
    ["cents", "5 × 25 cents = $1.25"],
    ["millions", "1500000 × 2 = 3 million"],
    ["a percentage", "20 / 50 × 100 = 40%"],
    ["a discount", "80 - 25% = 60"],
    ["a mixed number", tex`2 1/2 × 4 = 10 and $2\frac{1}{2} \cdot 4 = 10$ and 1½ × 2 = 3`],
    ["dividing by a fraction", "6 / 1/2 = 12"],
    ["a running total", "3 + 4 = 7 × 2 = 14"],
    ["part of a phrase", "Half of 6 + 2 = 4, and twice 3 + 1 = 8."],
    ["a name with a number", tex`Cost of 3 = 3 × 2 = 6 and $\text{Pens in 3 boxes} + 2 = 26$`],
    ["a supposition", "Suppose 2 + 2 = 5."],
    ["a rejected trial", "Then 3^2 + 4^2 = 6^2, which is false."],
    ["a contradiction", "This gives 0 = 1."],
    ["a clock", "2:30 + 1:45 = 4:15"],
    ["a ratio", "$2 + 1:4 = 6:8$"],
    ["a bullet", tex`- \(48 - 2 = 46\)`],
    ["an event", tex`$P(X = 4) = \frac{1}{2} \cdot \frac{1}{2}$`],
    ["degrees", tex`$\sin 30 = \frac12$ and $180^\circ - 50^\circ = 130$`],
    ["a repeating decimal", tex`$\frac16 = 0.1\overline{6}$`],
    ["a modulus left unsaid", "Work mod 7. Then 3 × 5 = 1."],
    ["another base", "In base 2, 1 + 1 = 10."],
    ["a sum over two lines", tex`\begin{align} 2 \cdot 5 &= 1 + 2 \\ &+ 3 + 4 \end{align}`],
    ["two roots", tex`\[ t = \frac{5 + 3}{2} \] \[ t = \frac{5 - 3}{2} \]`],
  ])("is silent on %s", (_, step) => expect(messages(step)).toEqual([]));

  it("is silent where the problem redefines a sign", () => {
    expect(messages("So 3 * 4 = 19.", "Define the operation a * b = ab + a + b.")).toEqual([]);
  });

  it("follows a chain into the next step, and marks only what is in that step", () => {
    const [first, second] = check([tex`\[ 3 \cdot 4 + 5 \]`, tex`\[ = 18 \]`]);
    expect(first.findings).toEqual([]);
    expect(second.findings).toMatchObject([{ span: { start: 5, end: 7 } }]);
  });

  it("spans the claim and counts those that hold", () => {
    const [{ findings, verified }] = check("First 2 + 2 = 4, then 17 × 24 = 418 apples.");
    expect(findings[0].span).toEqual({ start: 22, end: 35 });
    expect(verified).toBe(1);
  });

  it.each([
    ["17 × 24 = 418 apples", "17 × 24 = 408 apples"],
    ["It is $5 + $7 = $13.", "It is $5 + $7 = $12."],
    ["3 - 5 = 7", "3 - 5 = -2"],
    ["10 / 3 = 3.43", "10 / 3 = 3.33"],
    ["1 / 4 = 35%", "1 / 4 = 25%"],
    [tex`$\frac13 + \frac14 = \frac{2}{7}$`, tex`$\frac13 + \frac14 = \frac{7}{12}$`],
    [tex`$\frac13 + \frac14 = \frac27$`, tex`$\frac13 + \frac14 = \frac{7}{12}$`],
    [tex`$2 + 2 = \boxed{5}$`, tex`$2 + 2 = \boxed{4}$`],
    ["Dividing 100 by 4 gives $20$.", "Dividing 100 by 4 gives $25$."],
    ["48/2 = <<48/2=26>>26 clips", "48/2 = <<48/2=24>>24 clips"],
  ])("fixes %s", (step, right) => {
    expect(fixed(step)).toBe(right);
    expect(messages(right)).toEqual([]);
  });
});

describe("claims in words", () => {
  it.each([
    ["The sum of 12 and 15 is 28.", "12 + 15 is 27, not 28"],
    ["Subtracting 5 from 20, we get 14.", "20 − 5 is 15, not 14"],
    ["So half of $50 is $20.", "50/2 is 25, not 20"],
    ["8 squared is 16.", "8^2 is 64, not 16"],
    ["Since 91 is prime, we stop.", "91 is not prime: 91 = 7 × 13"],
    ["But $97$ is not a prime number.", "97 is prime"],
    ["So 128 is divisible by 3.", "128 is not divisible by 3: 128 = 3 × 42 + 2"],
    ["Note that 7 does not divide 91.", "91 is divisible by 7: 91 = 7 × 13"],
    ["Thus 8 is a perfect square.", "8 is not a square: it lies between 2^2 and 3^2"],
    ["The remainder when 17 is divided by 5 is 3.", "17 leaves 2 when divided by 5, not 3: 17 = 5 × 3 + 2"],
    ["17 ÷ 5 = 3 remainder 1", "17 ÷ 5 is 3 with remainder 2, not 3 with remainder 1"],
    [
      "The greatest common divisor of 12 and 18 is 3.",
      "the greatest common divisor of 12 and 18 is 6, not 3",
    ],
  ])("refutes %s", (step, message) => expect(messages(step)).toEqual([message]));

  it.each([
    "Check whether 91 is prime.",
    "The sum of 3 and 4 is prime.",
    "So $n + 4$ is prime.",
    "So n + 4 is prime.",
    "Thus 97 is prime.",
    "Dividing 17 by 5 gives 3 with 2 left over.",
    "Adding 7 and 5 gives 2, and we carry 1.",
    "Multiplying 2 by 3 gives 5 + 1.",
    "The sum of 3 and 4 is 2 more than 5.",
    "Three times the sum of 3 and 4 is 21.",
    "Step 2 - 5 + 3 = 8",
    "See pages 10-12 = 3 pages.",
    "1.000,50 + 1 = 1.001,50",
  ])("is silent on %s", (step) => expect(messages(step)).toEqual([]));
});

it("takes a decimal that the problem gives as exact, and any other as perhaps rounded", () => {
  const step = "So 156 × 0.78 = 120.48 in all.";
  expect(messages(step, "A charge costs $0.78.")).toEqual(["156 × 0.78 is 121.68, not 120.48"]);
  expect(messages(step, "Nine charges cost $7.")).toEqual([]);
});

it.each([
  ["তাই ১২ + ৮ = ২২ টি।", ["12 + 8 is 20, not 22"]],
  ["إذن ٣ × ٤ = ١٤ تفاحة.", ["3 × 4 is 12, not 14"]],
  ["إذن ٣٫٥ × ٢ = ٧ تفاحات.", []],
  ["پس ۱/۵ × ۲ = ۳ کیلو", []],
])("reads the digits of %s", (step, found) => {
  expect(messages(step)).toEqual(found);
});

it.each([
  [
    String.raw`We have $$355\div 6=58\;\mathrm{R}\;5.$$`,
    "355 ÷ 6 is 59 with remainder 1, not 58 with remainder 5",
  ],
  ["Since 209 is a prime number itself, we stop.", "209 is not prime: 209 = 11 × 19"],
])("sees through the dressing of %s", (step, message) => {
  expect(messages(step)).toEqual([message]);
});
