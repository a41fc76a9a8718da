import { seededRandom } from "../../../src/support/random";

const WORDS =
  "side angle circle sum product root digit prime factor area chord term ratio base height path".split(" ");

/** Steps that say nothing twice. */
export function musing(steps: number, seed = 0) {
  const random = seededRandom(seed);
  const word = () => WORDS[Math.floor(random() * WORDS.length)];
  return Array.from({ length: steps }, () => `The ${Array.from({ length: 18 }, word).join(" ")} matters.`);
}

export const PROBLEM = "A hall has 17 rows of 24 seats. How many seats does the hall have?";

/** A trace that slips and mends it, tries one answer and then another, checks, and replies. */
export const WINDING = [
  "Okay, the hall has rows of seats, and I need their number.",
  ...musing(4, 1),
  "Let me compute the seats row by row, which is 17 × 24 = 418.",
  "Wait, that is wrong: 17 × 24 = 408.",
  ...musing(12, 2),
  "If the aisle took a seat from each row, less would be left. Maybe the answer is 391.",
  ...musing(12, 3),
  "Alternatively, a different approach is to count whole columns of the hall.",
  ...musing(12, 4),
  "There is no aisle, so the answer is 408.",
  "Let me double-check the product by splitting 24 into tens and ones.",
  ...musing(12, 5),
];
export const WINDING_TEXT = `<think>\n${WINDING.join("\n\n")}\n</think>\nThe hall has \\boxed{408} seats.`;
