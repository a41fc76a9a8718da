import { NumberIndex } from "../support/number-index";
import type { Values } from "./types";

/** The samples of each group, for columns that compare a sample with the others of its group. */
export class Partition {
  private readonly groups: Int32Array;
  private readonly starts: Uint32Array;
  private readonly members: Uint32Array;

  /** `keys` are hashes. A sample without one is in no group. */
  constructor(keys: Values) {
    const index = new NumberIndex();
    this.groups = new Int32Array(keys.length).map((_, at) =>
      keys.get(at) === null ? -1 : index.add(keys.get(at) as number),
    );
    this.starts = new Uint32Array(index.size + 1);
    for (const group of this.groups) if (group >= 0) this.starts[group + 1]++;
    for (let group = 0; group < index.size; group++) this.starts[group + 1] += this.starts[group];
    this.members = new Uint32Array(this.starts[index.size]);
    const next = this.starts.slice();
    this.groups.forEach((group, at) => group >= 0 && (this.members[next[group]++] = at));
  }

  *[Symbol.iterator](): Iterator<Uint32Array> {
    for (let group = 0; group + 1 < this.starts.length; group++)
      yield this.members.subarray(this.starts[group], this.starts[group + 1]);
  }
}
