/**
 * Real models have a few channels far larger than the rest, which leave one scale per row too coarse for the
 * others. Turning the inputs and the weights by the same orthogonal matrix keeps their product and spreads
 * each such channel over a block. This turns every block of `size` values in place; `size` is a power of two.
 */
export function rotateBlocks(values: Float32Array, size: number): Float32Array {
  let stride = 1;
  // Two levels at a time halve the trips through memory.
  for (; stride * 4 <= size; stride *= 4) {
    for (let block = 0; block < values.length; block += stride * 4) {
      for (let at = block; at < block + stride; at++) {
        const a = values[at] + values[at + stride];
        const b = values[at] - values[at + stride];
        const c = values[at + 2 * stride] + values[at + 3 * stride];
        const d = values[at + 2 * stride] - values[at + 3 * stride];
        values[at] = (a + c) / 2;
        values[at + stride] = (b + d) / 2;
        values[at + 2 * stride] = (a - c) / 2;
        values[at + 3 * stride] = (b - d) / 2;
      }
    }
  }
  for (let block = 0; stride < size && block < values.length; block += size) {
    for (let at = block; at < block + stride; at++) {
      const first = values[at];
      values[at] = (first + values[at + stride]) * Math.SQRT1_2;
      values[at + stride] = (first - values[at + stride]) * Math.SQRT1_2;
    }
  }
  return values;
}

/** The matrix that `rotateBlocks` multiplies each block by. */
export function rotationMatrix(size: number): Float32Array {
  const identity = Float32Array.from({ length: size * size }, (_, at) => Number(at % (size + 1) === 0));
  return rotateBlocks(identity, size);
}
