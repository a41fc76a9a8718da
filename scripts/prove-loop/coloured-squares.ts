import { crc32, deflateSync } from "node:zlib";

// A made-up task whose text says nothing: a step names the colour of a square, and only the picture tells if it is right.

export const PROBLEM = "What colour is the square?";
export const COLOURS = ["red", "green", "blue"];
const SIDE = 56;

export const stepsFor = (colour: string): string[] => [
  `The square is ${colour}.`,
  `So the answer is \\boxed{${colour}}.`,
];

/** No two are alike: the square's shade, size and place vary, and so does the grey around it. */
export function squareOf(colour: string, random: () => number): Buffer {
  const size = 40 + 8 * random();
  const [left, top] = [random(), random()].map((share) => share * (SIDE - size));
  const shade = COLOURS.map((each) => (each === colour ? 200 : 10) + 45 * random());
  const grey = Array(3).fill(115 + 25 * random());
  const isInside = (at: number, start: number): boolean => at >= start && at < start + size;
  const rows = Array.from({ length: SIDE }, (_, y) => [
    0,
    ...Array.from({ length: SIDE }, (_, x) => (isInside(x, left) && isInside(y, top) ? shade : grey)).flat(),
  ]);
  const word = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer).swap32();
  const chunk = (type: string, ...parts: Buffer[]): Buffer[] => {
    const body = Buffer.concat([Buffer.from(type), ...parts]);
    return [word(body.length - 4), body, word(crc32(body))];
  };
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...chunk("IHDR", word(SIDE), word(SIDE), Buffer.of(8, 2, 0, 0, 0)),
    ...chunk("IDAT", deflateSync(Buffer.from(rows.flat()))),
    ...chunk("IEND"),
  ]);
}
