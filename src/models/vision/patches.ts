import { InputError } from "../../support/errors";
import type { Picture, Size } from "../images/picture";
import { resize } from "../images/resize";
import type { VisionSpec } from "./spec";

/** Checkpoints allow up to 16,384, which would take minutes. At this many, each of the tower's buffers fits any GPU. */
export const MOST_IMAGE_TOKENS = 1280;
const LONGEST_RATIO = 200;

/** How a PRM's authors sized their images, where that was not as the checkpoint says. */
export interface Sizing {
  /** They loaded them with qwen-vl-utils, which fits them to whole tokens before the processor does. */
  isFittedTwice?: boolean;
  longestSide?: number;
  tokens?: [least: number, most: number];
}

/** The picture at the size that the tower reads. */
export function sized(original: Picture, spec: VisionSpec, sizing: Sizing = {}): Picture {
  const side = spec.patch * spec.merge;
  const inPixels = (tokens: number[]): number[] => tokens.map((amount) => amount * side ** 2);
  const fit = (picture: Picture, [least, most]: number[]): Picture =>
    resize(picture, fittedSize(picture, side, least, most), "bicubic");
  let picture = sizing.isFittedTwice ? fit(original, inPixels([4, 16_384])) : original;
  const scale = (sizing.longestSide ?? Infinity) / Math.max(picture.width, picture.height);
  if (scale < 1) {
    const [width, height] = [picture.width, picture.height].map((length) =>
      Math.max(Math.trunc(length * scale), 1),
    );
    picture = resize(picture, { width, height }, "lanczos");
  }
  const limits = sizing.tokens ? inPixels(sizing.tokens) : [spec.least_pixels, spec.most_pixels];
  return fit(
    picture,
    limits.map((pixels) => Math.min(pixels, MOST_IMAGE_TOKENS * side ** 2)),
  );
}

/** The nearest size in whole tokens of about the same shape, with between `least` and `most` pixels. */
function fittedSize({ width, height }: Size, side: number, least: number, most: number): Size {
  if (Math.max(width, height) > LONGEST_RATIO * Math.min(width, height))
    throw new InputError(`one of its sides is more than ${LONGEST_RATIO} times as long as the other`);
  const inTokens = (count: (length: number) => number): Size => ({
    width: count(width) * side,
    height: count(height) * side,
  });
  const nearest = inTokens((length) => roundToEven(length / side));
  const pixels = nearest.width * nearest.height;
  if (pixels > most)
    return inTokens((length) => Math.max(Math.floor(length / Math.sqrt((width * height) / most) / side), 1));
  if (pixels < least)
    return inTokens((length) => Math.ceil((length * Math.sqrt(least / (width * height))) / side));
  return nearest;
}

/** As Python rounds. */
const roundToEven = (value: number): number =>
  value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

/** The row and column of each patch, in the tower's order: token by token, and row by row within a token. */
export function patchPlaces({ width, height }: Size, { patch, merge }: VisionSpec): [number, number][] {
  const across = width / patch / merge;
  return Array.from({ length: (width * height) / patch ** 2 }, (_, at) => {
    const [token, within] = [Math.floor(at / merge ** 2), at % merge ** 2];
    return [
      Math.floor(token / across) * merge + Math.floor(within / merge),
      (token % across) * merge + (within % merge),
    ];
  });
}

/** [patches, colours × patch × patch]. The reference repeats each colour for two frames; our weights are summed instead. */
export function patchValues(picture: Picture, spec: VisionSpec): Float32Array {
  const { patch, mean, deviation } = spec;
  const single = Math.fround;
  const tables = mean.map((centre, colour) =>
    Float32Array.from(
      { length: 256 },
      (_, byte) => single(single(byte * (1 / 255)) - single(centre)) / single(deviation[colour]),
    ),
  );
  const values = new Float32Array(picture.pixels.length);
  let at = 0;
  for (const [row, column] of patchPlaces(picture, spec)) {
    for (const [colour, table] of tables.entries()) {
      for (let y = row * patch; y < (row + 1) * patch; y++) {
        const start = 3 * (y * picture.width + column * patch) + colour;
        for (let x = 0; x < patch; x++) values[at++] = table[picture.pixels[start + 3 * x]];
      }
    }
  }
  return values;
}
