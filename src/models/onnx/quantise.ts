export interface Quantised {
  codes: Uint8Array;
  scales: Float32Array;
}

/** Signed bytes with one scale per row. */
export function quantiseInt8(values: Float32Array, columns: number): Quantised {
  const codes = new Uint8Array(values.length);
  const scales = new Float32Array(values.length / columns);
  for (let row = 0; row < scales.length; row++) {
    const start = row * columns;
    scales[row] = Math.abs(extreme(values, start, start + columns)) / 127;
    const inverse = 1 / (scales[row] || 1);
    // Truncating a positive number rounds it down, and is much quicker than Math.round.
    for (let at = start; at < start + columns; at++) codes[at] = ((values[at] * inverse + 128.5) | 0) - 128;
  }
  return { codes, scales };
}

/** Two codes a byte, low half first, each 8 above its value, with one scale per block: MatMulNBits's layout. */
export function quantiseInt4(values: Float32Array, block: number): Quantised {
  const codes = new Uint8Array(values.length / 2);
  const scales = new Float32Array(values.length / block);
  for (let index = 0; index < scales.length; index++) {
    const start = index * block;
    // The extreme value takes the code -8, which has no positive twin.
    const inverse = -8 / (extreme(values, start, start + block) || 1);
    let [agreement, energy] = [0, 0];
    for (let at = start; at < start + block; at++) {
      const code = Math.min((values[at] * inverse + 8.5) | 0, 15);
      codes[at >> 1] |= code << ((at & 1) * 4);
      agreement += (code - 8) * values[at];
      energy += (code - 8) * (code - 8);
    }
    // The scale that fits these codes with the least squared error.
    scales[index] = agreement / (energy || 1);
  }
  return { codes, scales };
}

/** The value furthest from zero; NaN if there is one. */
function extreme(values: Float32Array, start: number, end: number): number {
  let [found, size] = [0, 0];
  for (let at = start; at < end; at++) {
    if (Math.abs(values[at]) <= size) continue;
    found = values[at];
    size = Math.abs(found);
    if (Number.isNaN(found)) break;
  }
  return found;
}

const TILE = 32;

/** Writes the rows of `source` as columns of `target`, from column `first` on, in tiles that fit the cache. */
export function transposeInto(target: Uint8Array, first: number, source: Uint8Array, columns: number): void {
  const [rows, width] = [source.length / columns, target.length / columns];
  for (let top = 0; top < rows; top += TILE) {
    const bottom = Math.min(top + TILE, rows);
    for (let column = 0; column < columns; column++) {
      const start = column * width + first;
      for (let row = top; row < bottom; row++) target[start + row] = source[row * columns + column];
    }
  }
}
