import type { Picture } from "../images/picture";
import type { Tower } from "../onnx/network";
import type { Runtime, Tensor } from "../runtime";
import { patchPlaces, patchValues } from "./patches";
import type { VisionSpec } from "./spec";

type Inputs = Record<string, Tensor>;
type Places = ReturnType<typeof patchPlaces>;

const HIDDEN = -1e30;

/** The inputs of the graph that tower-graph.ts describes, for a picture of whole tokens. */
export function towerInputs(runtime: Runtime, picture: Picture, spec: VisionSpec, tower: Tower): Inputs {
  const places = patchPlaces(picture, spec);
  return {
    patches: new runtime.Tensor(patchValues(picture, spec), [places.length, tower.patch.columns]),
    ...angles(runtime, places, tower),
    ...(tower.positions && nearestPositions(runtime, places, Math.sqrt(tower.positions.dims[0]))),
    ...(tower.window && windows(runtime, places, tower.window * spec.merge)),
  };
}

/** Half of a head's pairs turn with the patch's row, and half with its column. */
function angles({ Tensor }: Runtime, places: Places, { patch, heads, theta }: Tower): Inputs {
  const length = patch.rows / heads / 4;
  const frequencies = Array.from({ length }, (_, pair) => Math.fround(theta ** (-pair / length)));
  const all = Float32Array.from(
    places.flat().flatMap((place) => frequencies.map((frequency) => place * frequency)),
  );
  const dims = [places.length, 2 * length];
  return { cos: new Tensor(all.map(Math.cos), dims), sin: new Tensor(all.map(Math.sin), dims) };
}

/** The square table of learned positions is stretched over the image, corner to corner. */
function nearestPositions({ Tensor }: Runtime, places: Places, side: number): Inputs {
  const last = places.at(-1)!;
  const [corners, shares]: number[][] = [[], []];
  for (const place of places) {
    const [rows, columns] = place.map((index, axis) => {
      const exact = (index * (side - 1)) / Math.max(last[axis], 1);
      const below = Math.floor(exact);
      return [
        { at: below, share: 1 - (exact - below) },
        { at: Math.min(below + 1, side - 1), share: exact - below },
      ];
    });
    for (const row of rows) {
      corners.push(...columns.map(({ at }) => row.at * side + at));
      shares.push(...columns.map(({ share }) => row.share * share));
    }
  }
  return {
    corners: new Tensor("int64", corners, [places.length, 4]),
    shares: new Tensor("float32", shares, [places.length, 1, 4]),
  };
}

/** Squares of `side` patches, and each patch's seat among them. */
function windows({ Tensor }: Runtime, places: Places, side: number): Inputs {
  const [down, across] = places.at(-1)!.map((last) => Math.floor(last / side) + 1);
  const [count, size] = [down * across, side ** 2];
  const seats = places.map(([row, column]) => {
    const window = Math.floor(row / side) * across + Math.floor(column / side);
    return window * size + (row % side) * side + (column % side);
  });
  const [members, outside] = [new BigInt64Array(count * size), new Float32Array(count * size).fill(HIDDEN)];
  for (const [patch, seat] of seats.entries()) [members[seat], outside[seat]] = [BigInt(patch), 0];
  return {
    members: new Tensor(members, [count, size]),
    outside: new Tensor(outside, [count, 1, 1, size]),
    seats: new Tensor("int64", seats),
  };
}
