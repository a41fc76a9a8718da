import type { Exercise } from "./exercise-kit";

const ELEMENTS = { sodium: 23, magnesium: 24, sulphur: 32, calcium: 40, iron: 56 };
const UNITS: [large: string, small: string, factor: number][] = [
  ["pounds", "ounces", 16],
  ["yards", "inches", 36],
  ["miles", "feet", 5280],
  ["fortnights", "days", 14],
  ["kilobytes", "bytes", 1024],
];

/** Exercises whose working brings in a number that the problem does not give, or skips a sum done in the head. */
export const APPLIED_EXERCISES: Exercise[] = [
  ({ between, oneOf, math }) => {
    const [name, weight] = Object.entries(ELEMENTS)[between(0, 4)];
    const moles = between(2, 9);
    const steps = [
      oneOf("", "Mass is the amount times the molar mass.", `We need the molar mass of ${name}.`),
      `${oneOf("The mass is", "From the periodic table,")} ${math(`${moles} * ${weight} = ${moles * weight}`)} g.`,
    ];
    return [`What is the mass of ${moles} moles of ${name}?`, steps, moles * weight];
  },
  ({ between, oneOf, math }) => {
    const [[large, small, factor], amount] = [UNITS[between(0, 4)], between(2, 15)];
    const steps = [
      oneOf("", `To change ${large} into ${small} we multiply.`),
      `${oneOf("That is", "We get", "So there are")} ${math(`${amount} * ${factor} = ${amount * factor}`)} ${small}.`,
    ];
    return [`How many ${small} are there in ${amount} ${large}?`, steps, amount * factor];
  },
  ({ between, oneOf, math }) => {
    const [mass, speed] = [2 * between(2, 20), between(4, 15)];
    const energy = (mass * speed * speed) / 2;
    const steps = [
      `${oneOf("Kinetic energy is", "We use")} ${math("E = (1/2)mv^2")}.`,
      `${oneOf("", "Here ", "So ")}${math(`E = 0.5 * ${mass} * ${speed * speed} = ${energy}`)} J.`,
    ];
    return [`A body of ${mass} kg moves at ${speed} m/s. Find its kinetic energy.`, steps, energy];
  },
  ({ between, oneOf, math }) => {
    const mass = 5 * between(2, 30);
    const steps = [
      oneOf("Weight is mass times the acceleration due to gravity.", `By Newton's law, ${math("W = mg")}.`),
      `${oneOf("This gives", "On Earth,")} ${math(`W = ${mass} * 9.8 = ${(mass * 98) / 10}`)} N.`,
    ];
    return [`What is the weight of a ${mass} kg crate?`, steps, (mass * 98) / 10];
  },
  ({ between, oneOf, math }) => {
    const sides = between(13, 40);
    const steps = [
      oneOf(
        "",
        "The diagonals from one corner cut it into triangles.",
        `The sum is ${math("(n - 2) * 180")}.`,
      ),
      `${oneOf("So the angles make", "That is")} ${math(`${sides - 2} * 180 = ${(sides - 2) * 180}`)} degrees.`,
    ];
    return [
      `Find the sum of the interior angles of a polygon with ${sides} sides.`,
      steps,
      (sides - 2) * 180,
    ];
  },
  ({ between, oneOf, math, fraction }) => {
    const people = between(12, 45);
    const steps = [
      oneOf("", "Each person greets everyone else.", "Every pair shakes hands once."),
      `${oneOf("Counting from both sides gives", "In order, there are")} ${math(`${people} * ${people - 1} = ${people * (people - 1)}`)}.`,
      `Each was counted twice, so there are ${math(`${fraction(people * (people - 1), 2)} = ${(people * (people - 1)) / 2}`)}.`,
    ];
    return [
      `${people} people all shake hands. How many handshakes are there?`,
      steps,
      (people * (people - 1)) / 2,
    ];
  },
  ({ between, oneOf }) => {
    const [price, tickets, paid] = [between(3, 9), between(3, 9), 100];
    const steps = [
      `${oneOf("The tickets cost", "Altogether he spends")} ${price * tickets} dollars.`,
      `${oneOf("That leaves", "So his change is", "He gets back")} ${paid - price * tickets} dollars.`,
    ];
    const problem = `Sam buys ${tickets} tickets at ${price} dollars each and pays with ${paid} dollars. How much change does he get?`;
    return [problem, steps, paid - price * tickets];
  },
  ({ between, oneOf, math }) => {
    const [a, b, root] = [between(2, 9), between(2, 20), between(2, 12)];
    const sign = oneOf("<", ">");
    const steps = [
      `${oneOf(`Take ${b} from both sides:`, `Subtracting ${b},`)} ${math(`${a}x ${sign} ${a * root}`)}.`,
      `${oneOf(`Since ${a} is positive, dividing keeps the sign:`, "Hence")} ${math(`x ${sign} ${root}`)}.`,
    ];
    return [`Solve ${math(`${a}x + ${b} ${sign} ${a * root + b}`)}.`, steps, `x ${sign} ${root}`];
  },
];
