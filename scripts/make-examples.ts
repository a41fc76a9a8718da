import { writeFile } from "node:fs/promises";
import { mediaPath } from "../src/support/paths";
import { seededRandom } from "../src/support/random";

// Writes the example dataset: word problems from templates, half of them with one planted slip.
// The first rows are left unlabelled, for the reader. The rest carry the script's own labels.
const ROWS = 240;
const UNLABELLED = 24;

const random = seededRandom(7);
const between = (least: number, most: number): number => least + Math.floor(random() * (most - least + 1));
const oneOf = <T>(items: T[]): T => items[between(0, items.length - 1)];

/** Works out `a op b` as the next step: rightly, or with the slip if this is its step. */
type Work = (a: number, operator: "+" | "-" | "×", b: number, words: (sum: string) => string) => number;

const STORIES: ((work: Work, n: number[]) => string)[] = [
  (work, [rows, seats, empty, price]) => {
    const all = work(rows, "×", seats, (sum) => `The hall has ${sum} seats.`);
    const sold = work(all, "-", empty, (sum) => `Leaving out the empty ones, ${sum} tickets are sold.`);
    work(sold, "×", price, (sum) => `The tickets bring in ${sum} dollars.`);
    return `A hall has ${rows} rows of ${seats} seats. At a concert ${empty} seats stay empty, and a ticket costs ${price} dollars. How much do the tickets bring in?`;
  },
  (work, [days, distance, detour, weeks]) => {
    const daily = work(distance, "+", detour, (sum) => `With the detour, one trip is ${sum} km.`);
    const monthly = work(daily, "×", days, (sum) => `In one month the van drives ${sum} km.`);
    work(monthly, "×", weeks, (sum) => `Over all the months that comes to ${sum} km.`);
    return `A van makes ${days} trips a month. The route is ${distance} km long, and roadworks add a detour of ${detour} km to each trip. How far does it drive in ${weeks} months?`;
  },
  (work, [width, length, pond, cost]) => {
    const area = work(
      length,
      "×",
      width,
      (sum) => `The garden's area is \\(${sum.replace("×", "\\times")}\\) square metres.`,
    );
    const lawn = work(area, "-", pond, (sum) => `The lawn covers all but the pond:\n\\[${sum}.\\]`);
    const turf = work(
      lawn,
      "×",
      cost,
      (sum) => `The turf costs \\(${sum.replace("×", "\\times")}\\) dollars.`,
    );
    work(turf, "+", 35, (sum) => `Adding delivery gives \\(${sum}\\) dollars.`);
    return `A garden is ${length} m by ${width} m, and has a pond of ${pond} square metres. The rest gets turf at ${cost} dollars a square metre, plus 35 dollars for delivery. What is the bill?`;
  },
  (work, [crates, apples, bruised, bags]) => {
    const picked = work(crates, "×", apples, (sum) => `The crates hold ${sum} apples.`);
    const sound = work(picked, "-", bruised, (sum) => `Without the bruised ones, ${sum} are left.`);
    const gifts = work(bags, "×", 10, (sum) => `The bags take ${sum} apples.`);
    work(sound, "-", gifts, (sum) => `So the farm can sell ${sum} apples.`);
    return `A farm picks ${crates} crates of ${apples} apples. It throws away ${bruised} bruised apples and gives ${bags} bags of 10 to a school. How many apples can it sell?`;
  },
];

function solve(
  story: (typeof STORIES)[number],
  numbers: number[],
  slipAt: number,
): { problem: string; steps: string[]; answer: number } {
  const steps: string[] = [];
  let answer = 0;
  const problem = story((a, operator, b, words) => {
    // An exact check can prove a wrong result, but not a wrong number or a guess.
    const slip = steps.length === slipAt ? oneOf(["result", "number", "guess"]) : undefined;
    if (slip === "number") b += between(1, 9);
    answer =
      { "+": a + b, "-": a - b, "×": a * b }[operator] +
      (slip === "result" ? oneOf([-10, -2, 4, 10, 20]) : 0);
    if (slip === "guess") answer = Math.floor(answer / 10) * 10 + 10;
    steps.push(words(slip === "guess" ? String(answer) : `${a} ${operator} ${b} = ${answer}`));
    return answer;
  }, numbers);
  return { problem, steps: [...steps, `The answer is ${answer}.`], answer };
}

const rows = Array.from({ length: ROWS }, (_, row) => {
  const story = STORIES[row % STORIES.length];
  const numbers = [between(12, 28), between(21, 48), between(11, 39), between(3, 9)];
  const right = solve(story, numbers, -1);
  const label = random() < 0.5 ? -1 : between(0, right.steps.length - 2);
  const { problem, steps } = solve(story, numbers, label);
  return {
    id: `example-${row + 1}`,
    problem,
    steps,
    gold: String(right.answer),
    label: row < UNLABELLED ? undefined : label,
  };
});
await writeFile(
  mediaPath("examples", "solutions.jsonl"),
  rows.map((row) => `${JSON.stringify(row)}\n`).join(""),
);
