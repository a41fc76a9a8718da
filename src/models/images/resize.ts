import type { Picture, Size } from "./picture";

// The models were trained on Pillow's resizing, and no JavaScript library rounds as it does: in fixed point,
// one axis at a time, with whole bytes in between.

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const FILTERS = {
  bicubic: {
    reach: 2,
    weight: (x: number) =>
      x < 1 ? (1.5 * x - 2.5) * x * x + 1 : x < 2 ? (((x - 5) * x + 8) * x - 4) * -0.5 : 0,
  },
  lanczos: { reach: 3, weight: (x: number) => (x < 3 ? sinc(x) * sinc(x / 3) : 0) },
};
export type Filter = keyof typeof FILTERS;

const FRACTION_BITS = 22;

export function resize(picture: Picture, { width, height }: Size, filter: Filter): Picture {
  const across = (pixels: Uint8Array): Uint8Array =>
    resample(pixels, { from: picture.width, to: width, stride: 3 }, filter);
  const down = (pixels: Uint8Array, wide: number): Uint8Array =>
    resample(pixels, { from: picture.height, to: height, stride: 3 * wide }, filter);
  // The order shows in the rounding. This is Pillow 13's; earlier ones always went across first.
  const isDownFirst = picture.height - height > Math.max(2 * (picture.width - width), 0);
  const pixels = isDownFirst
    ? across(down(picture.pixels, picture.width))
    : down(across(picture.pixels), width);
  return { width, height, pixels };
}

/** Changes one axis, whose neighbours lie `stride` bytes apart, from one length to another. */
function resample(
  source: Uint8Array,
  axis: Record<"from" | "to" | "stride", number>,
  filter: Filter,
): Uint8Array {
  const { from, to, stride } = axis;
  if (from === to) return source;
  const lines = source.length / (from * stride);
  const result = new Uint8ClampedArray(lines * to * stride);
  const taps = Array.from({ length: to }, (_, place) => tapsAt(place, from, to, filter));
  let at = 0;
  for (let line = 0; line < lines; line++) {
    for (const { first, weights } of taps) {
      const start = (line * from + first) * stride;
      for (let byte = start; byte < start + stride; byte++) {
        let total = 1 << (FRACTION_BITS - 1);
        for (let tap = 0; tap < weights.length; tap++) total += source[byte + tap * stride] * weights[tap];
        result[at++] = total >> FRACTION_BITS;
      }
    }
  }
  return new Uint8Array(result.buffer);
}

function tapsAt(
  place: number,
  from: number,
  to: number,
  filter: Filter,
): { first: number; weights: Int32Array } {
  const { reach, weight } = FILTERS[filter];
  const [centre, spread] = [(place + 0.5) * (from / to), Math.max(from / to, 1)];
  const first = Math.max(Math.trunc(centre - reach * spread + 0.5), 0);
  const length = Math.min(Math.trunc(centre + reach * spread + 0.5), from) - first;
  const shares = Array.from({ length }, (_, tap) => weight(Math.abs((first + tap - centre + 0.5) / spread)));
  const total = shares.reduce((a, b) => a + b);
  const fixed = (share: number): number => (share / total) * 2 ** FRACTION_BITS + (share < 0 ? -0.5 : 0.5);
  return { first, weights: Int32Array.from(shares, fixed) };
}
