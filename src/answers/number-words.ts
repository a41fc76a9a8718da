import { SCALES } from "../checks/units";
import { UP_TO_TWENTY } from "../checks/words/english";

const VALUES = new Map([
  ...UP_TO_TWENTY.map((word, value): [string, number] => [word, value]),
  ..."thirty forty fifty sixty seventy eighty ninety"
    .split(" ")
    .map((word, at): [string, number] => [word, 30 + 10 * at]),
]);
const PARTS: Record<string, number> = {
  half: 2,
  third: 3,
  quarter: 4,
  fourth: 4,
  fifth: 5,
  sixth: 6,
  eighth: 8,
  tenth: 10,
};
const WORD = `(?:${[...VALUES.keys(), ...SCALES.keys()].join("|")})\\b`;

/** The source of a pattern for "four hundred and eight". */
export const NUMBER_IN_WORDS = `\\b${WORD}(?:(?:[ -]|(?<=hundred|thousand) and )${WORD}){0,12}`;

/** "forty-two" as "42" and "two thirds" as "2/3"; null for anything else, such as "one two". */
export function numberInWords(text: string): string | null {
  const words = text
    .toLowerCase()
    .replace(/(?<=hundred|thousand) and /g, " ")
    .split(/[ -]/);
  const part = words.length === 2 && VALUES.has(words[0]) && Object.hasOwn(PARTS, words[1].replace(/s$/, ""));
  if (part) return `${VALUES.get(words[0])}/${PARTS[words[1].replace(/s$/, "")]}`;
  let [total, group, room] = [0, 0, 100];
  for (const word of words) {
    const [value, scale] = [VALUES.get(word), Number(SCALES.get(word))];
    if (value !== undefined && value < room) [group, room] = [group + value, value >= 20 ? 10 : 0];
    else if (scale === 100 && group > 0) [group, room] = [group * 100, 100];
    else if (scale && group > 0) [total, group, room] = [total + group * scale, 0, 100];
    else return null;
  }
  return String(total + group);
}
