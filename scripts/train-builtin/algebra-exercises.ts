import type { Exercise } from "./exercise-kit";

/** School exercises in algebra and geometry, each solved rightly in a few plain lines. */
export const ALGEBRA_EXERCISES: Exercise[] = [
  ({ between, oneOf, math }) => {
    const [v, root, a, b] = [oneOf("x", "n", "t"), between(2, 19), between(2, 9), between(2, 30)];
    const equation = math(`${a}${v} - ${b} = ${a * root - b}`);
    const steps = [
      oneOf("", `We want ${math(v)} alone on one side.`, `The equation is ${equation}.`),
      `${oneOf(`Add ${b} to both sides:`, "Moving the constant over gives", "First,")} ${math(`${a}${v} = ${a * root}`)}.`,
      `${oneOf(`Dividing by ${a},`, "Hence", "This gives")} ${math(`${v} = ${root}`)}.`,
      oneOf("", `Indeed ${math(`${a} * ${root} - ${b} = ${a * root - b}`)}.`),
    ];
    return [oneOf(`Solve for ${math(v)}: ${equation}.`, `If ${equation}, what is ${math(v)}?`), steps, root];
  },
  ({ between, oneOf, math }) => {
    const [p, q] = [between(1, 6), between(7, 12)];
    const [expanded, factored] = [`x^2 + ${p + q}x + ${p * q}`, `(x + ${p})(x + ${q})`];
    const steps = [
      oneOf(
        `We need two numbers that add to ${p + q} and multiply to ${p * q}.`,
        "Try to factor the left side.",
        "",
      ),
      `${oneOf(`${p} and ${q} work, so`, "It factors as")} ${math(`${expanded} = ${factored}`)}.`,
      `${oneOf("A product is zero only if a factor is, so", "Thus", "One factor must vanish:")} ${math(`x = -${p}`)} or ${math(`x = -${q}`)}.`,
    ];
    if (between(0, 2)) return [`Solve ${math(`${expanded} = 0`)}.`, steps, `-${p}, -${q}`];
    const products = `x^2 + ${q}x + ${p}x + ${p * q}`;
    return [
      `Expand ${math(factored)}.`,
      [
        `Multiply each term by each: ${math(`${factored} = ${products}`)}.`,
        `Collect like terms: ${math(`${products} = ${expanded}`)}.`,
      ],
      expanded,
    ];
  },
  ({ between, oneOf, math }) => {
    const [a, b, k] = [between(2, 15), between(2, 15), between(2, 5)];
    const equations = [math(`${k}a + b = ${k * a + b}`), math(`a - b = ${a - b}`)];
    const steps = [
      oneOf("", `We have ${equations.join(" and ")}.`, `We can eliminate ${math("b")}.`),
      `${oneOf("Add the two equations:", "Their sum is")} ${math(`${k + 1}a = ${(k + 1) * a}`)}.`,
      `Therefore ${math(`a = ${a}`)}.`,
      `From the first equation, ${math(`b = ${k * a + b} - ${k} * ${a} = ${b}`)}.`,
    ];
    return [`Given ${equations.join(" and ")}, find ${math("b")}.`, steps, b];
  },
  ({ between, oneOf, math }) => {
    const [a, b, x] = [between(2, 9), between(2, 9), between(2, 7)];
    const definition = math(`g(x) = ${a}x^2 + ${b}`);
    if (between(0, 1)) {
      const steps = [
        oneOf(`Put ${x} in place of ${math("x")}.`, `The square is ${math(`${x}^2 = ${x * x}`)}.`),
        `Then ${math(`g(${x}) = ${a} * ${x * x} + ${b} = ${a * x * x + b}`)}.`,
      ];
      return [`Let ${definition}. Find ${math(`g(${x})`)}.`, steps, a * x * x + b];
    }
    const steps = [
      `${oneOf("The derivative is", "Differentiating term by term,")} ${math(`g'(x) = ${2 * a}x`)}.`,
      `So the slope is ${math(`${2 * a} * ${x} = ${2 * a * x}`)}.`,
    ];
    return [`What is the slope of ${definition} at ${math(`x = ${x}`)}?`, steps, 2 * a * x];
  },
  ({ between, oneOf, math }) => {
    const [first, stride, n] = [between(2, 20), between(2, 9), between(8, 40)];
    const steps = [
      `The common difference is ${math(`${first + stride} - ${first} = ${stride}`)}.`,
      oneOf(`The general term is ${math("a + (n - 1)d")}.`, `It is added ${n - 1} times.`),
      `This gives ${math(`${first} + ${n - 1} * ${stride} = ${first + (n - 1) * stride}`)}.`,
    ];
    return [
      `Find term ${n} of the arithmetic sequence ${first}, ${first + stride}, ${first + 2 * stride}, ...`,
      steps,
      first + (n - 1) * stride,
    ];
  },
  ({ between, oneOf, math, fraction }) => {
    const [base, height] = [2 * between(2, 15), between(3, 19)];
    const area = (base * height) / 2;
    const steps = [
      oneOf(
        "A triangle's area is half its base times its height.",
        `Use the formula ${math(`A = ${fraction("bh", 2)}`)}.`,
      ),
      `The product is ${math(`${base} * ${height} = ${2 * area}`)}.`,
      `Half of it is ${math(`${fraction(2 * area, 2)} = ${area}`)}.`,
    ];
    return [`A triangle has base ${base} m and height ${height} m. Find its area.`, steps, area];
  },
  ({ between, oneOf, math }) => {
    const [a, b] = [between(25, 80), between(25, 80)];
    const steps = [
      oneOf("The angles of a triangle add up to 180 degrees.", "We use the angle sum."),
      `The two known angles make ${math(`${a} + ${b} = ${a + b}`)} degrees.`,
      `The third is ${math(`180 - ${a + b} = ${180 - a - b}`)} degrees.`,
    ];
    return [`Two angles of a triangle are ${a} and ${b} degrees. What is the third?`, steps, 180 - a - b];
  },
  ({ between, oneOf, math }) => {
    const [m, n] = [between(3, 6), between(1, 2)];
    const [a, b, c] = [m * m - n * n, 2 * m * n, m * m + n * n];
    const steps = [
      oneOf(
        "The diagonal and two sides form a right triangle.",
        `Pythagoras gives ${math("d^2 = w^2 + h^2")}.`,
      ),
      `So ${math(`d^2 = ${a}^2 + ${b}^2 = ${c * c}`)}.`,
      `${oneOf("A length is positive, so", "It follows that")} ${math(`d = ${c}`)}.`,
    ];
    return [`How long is the diagonal of a ${a} by ${b} rectangle?`, steps, c];
  },
];
