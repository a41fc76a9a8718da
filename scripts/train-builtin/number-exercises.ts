import type { Exercise } from "./exercise-kit";

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

/** Facts that a solution may bring in without their being given. */
const KNOWN_SIZES = [
  "cubes 6 faces",
  "hexagons 6 sides",
  "spiders 8 legs",
  "hands 5 fingers",
  "suits 13 cards",
  "pounds 16 ounces",
  "teams 11 players",
];

/** School exercises in arithmetic, counting and chance, each solved rightly in a few plain lines. */
export const NUMBER_EXERCISES: Exercise[] = [
  ({ between, oneOf, math }) => {
    const [a, tens, ones] = [between(12, 89), 10 * between(1, 8), between(2, 9)];
    const [b, total] = [tens + ones, a * (tens + ones)];
    const parts = [math(`${a} * ${tens} = ${a * tens}`), math(`${a} * ${ones} = ${a * ones}`)];
    const steps = [
      oneOf(
        "",
        `Write ${b} as ${math(`${tens} + ${ones}`)}.`,
        "We multiply by the tens and the ones separately.",
        `We need ${math(`${a} * ${b}`)}.`,
      ),
      `${oneOf("Break it up:", "The parts are", "In two pieces,")} ${parts.join(" and ")}.`,
      `${oneOf("The sum is", "In all that is", "Then")} ${math(`${a * tens} + ${a * ones} = ${total}`)}.`,
    ];
    return [
      oneOf(
        `Work out ${math(`${a} * ${b}`)}.`,
        `A depot has ${a} pallets of ${b} tins. How many tins is that?`,
      ),
      steps,
      total,
    ];
  },
  ({ between, oneOf, math, fraction }) => {
    const [rate, whole] = [5 * between(1, 18), 20 * between(1, 40)];
    const part = (rate * whole) / 100;
    const steps = [
      oneOf(
        `As a decimal, ${rate}% is ${rate / 100}.`,
        `Per cent means out of 100, so we use ${math(`${fraction(rate, 100)} = ${rate / 100}`)}.`,
        "",
      ),
      `${oneOf("Multiply:", "So we get", "The share is")} ${math(`${rate / 100} * ${whole} = ${part}`)}.`,
    ];
    if (between(0, 1))
      return [
        oneOf(`Find ${rate}% of ${whole}.`, `Of ${whole} pupils, ${rate}% cycle. How many cycle?`),
        steps,
        part,
      ];
    return [
      `A fee of ${whole} euros rises by ${rate}%. What is it now?`,
      [...steps, `The new fee is ${math(`${whole} + ${part} = ${whole + part}`)} euros.`],
      whole + part,
    ];
  },
  ({ between, oneOf, math, fraction }) => {
    const [a, b, c, d] = [between(1, 4), between(5, 7), between(1, 7), between(8, 9)];
    const sum = fraction(a * d + c * b, b * d);
    const steps = [
      oneOf(
        `A common denominator is ${b * d}.`,
        "The fractions need the same denominator.",
        `Use ${math(`${b} * ${d} = ${b * d}`)} as the denominator.`,
      ),
      `${oneOf("Then", "We have", "Converting,")} ${math(`${fraction(a, b)} = ${fraction(a * d, b * d)}`)} and ${math(`${fraction(c, d)} = ${fraction(c * b, b * d)}`)}.`,
      `Add the numerators: ${math(`${fraction(a * d, b * d)} + ${fraction(c * b, b * d)} = ${sum}`)}.`,
    ];
    return [`What is ${math(`${fraction(a, b)} + ${fraction(c, d)}`)}?`, steps, sum];
  },
  ({ between, oneOf, math, fraction }) => {
    const [size, middle] = [between(3, 6), between(20, 60)];
    const values = Array.from({ length: size - 1 }, () => middle + between(-4, 4));
    values.push(size * middle - values.reduce((a, b) => a + b));
    const steps = [
      oneOf("", "The average is the total divided by the count.", `The list has ${size} values.`),
      `The total is ${math(`${values.join(" + ")} = ${size * middle}`)}.`,
      `${oneOf("Dividing by the count,", "That makes", "So")} ${math(`${fraction(size * middle, size)} = ${middle}`)}.`,
    ];
    return [`Find the average of ${values.join(", ")}.`, steps, middle];
  },
  ({ between, oneOf, math, fraction }) => {
    const [red, blue] = [between(2, 12), between(3, 15)];
    const common = gcd(red, red + blue);
    const chance = fraction(red / common, (red + blue) / common);
    const steps = [
      `${oneOf("The bag holds", "The number of possible outcomes is")} ${math(`${red} + ${blue} = ${red + blue}`)}.`,
      oneOf(`Of these, ${red} are red.`, `Each is equally likely, and there are ${red} favourable ones.`),
      `The probability is ${math(common > 1 ? `${fraction(red, red + blue)} = ${chance}` : chance)}.`,
    ];
    return [
      `A bag has ${red} red and ${blue} blue beads. What is the probability that one drawn at random is red?`,
      steps,
      chance,
    ];
  },
  ({ between, oneOf, math, fraction }) => {
    const n = between(5, 20);
    const ordered = n * (n - 1);
    const steps = [
      `There are ${n} choices for the first and ${n - 1} for the second.`,
      `That gives ${math(`${n} * ${n - 1} = ${ordered}`)} ordered pairs.`,
    ];
    if (between(0, 1))
      return [`In how many ways can a captain and a deputy be picked from ${n} players?`, steps, ordered];
    const halving = `${oneOf("Each pair was counted twice, so we have", "Order is irrelevant, which leaves")} ${math(`${fraction(ordered, 2)} = ${ordered / 2}`)}.`;
    return [`How many ways are there to choose 2 of ${n} books?`, [...steps, halving], ordered / 2];
  },
  ({ between, oneOf, math, fraction }) => {
    const [each, few, many] = [between(3, 40), between(2, 6), between(7, 15)];
    const steps = [
      oneOf("", "Start with the amount for one.", "The two quantities are in proportion."),
      `One takes ${math(`${fraction(each * few, few)} = ${each}`)} grams.`,
      `For ${many} we need ${math(`${many} * ${each} = ${many * each}`)} grams.`,
    ];
    return [`${few} cakes take ${each * few} grams of yeast. How much do ${many} take?`, steps, many * each];
  },
  ({ between, oneOf, math }) => {
    const [whole, size, part] = oneOf(...KNOWN_SIZES).split(" ");
    const [amount, extra] = [between(2, 15), between(1, 5)];
    const total = amount * Number(size);
    const steps = [
      oneOf("", `There are ${size} ${part} to each.`),
      `${oneOf("There are", `The ${whole} have`)} ${math(`${amount} * ${size} = ${total}`)} ${part}.`,
      `With the others that is ${math(`${total} + ${extra} = ${total + extra}`)}.`,
    ];
    return [
      `How many ${part} are there in ${amount} ${whole} and ${extra} more ${part}?`,
      steps,
      total + extra,
    ];
  },
  ({ between, oneOf, math }) => {
    const [divisor, times] = [between(6, 19), between(5, 60)];
    const rest = between(1, divisor - 1);
    const whole = divisor * times + rest;
    const steps = [
      `The largest multiple of ${divisor} that fits is ${math(`${divisor} * ${times} = ${divisor * times}`)}.`,
      `${oneOf("What is left is", "Subtracting,")} ${math(`${whole} - ${divisor * times} = ${rest}`)}.`,
    ];
    return [`Find the remainder when ${whole} is divided by ${divisor}.`, steps, rest];
  },
  ({ between, oneOf, math }) => {
    const changes = Array.from(
      { length: between(0, 1) ? between(2, 6) : between(7, 40) },
      () => between(2, 30) * (between(0, 2) ? 1 : -1),
    );
    const start = between(300, 900);
    let level = start;
    const steps = changes.map(
      (change, at) =>
        `${oneOf(`After entry ${at + 1} it is`, "Next,", "Then the balance is", change > 0 ? `Adding ${change} gives` : `Taking away ${-change} leaves`)} ${math(`${level} ${change > 0 ? "+" : "-"} ${Math.abs(change)} = ${(level += change)}`)}.`,
    );
    return [
      `An account holds ${start}. It changes by ${changes.join(", ")} in turn. What is the final balance?`,
      steps,
      level,
    ];
  },
];
