const EMPTY = -1;

/**
 * Numbers its keys from 0, in the order in which they are added. The keys must be hashes, as `asNumberKey`
 * gives them. A Map would box each one, and be several times larger and slower at a million.
 */
export class NumberIndex {
  size = 0;
  private keys = new Float64Array(1024);
  private slots = new Int32Array(1024).fill(EMPTY);

  get(key: number): number | undefined {
    const slot = this.slots[this.placeOf(key)];
    return slot === EMPTY ? undefined : slot;
  }

  /** The key's number, which is a new one if it had none. */
  add(key: number): number {
    if (this.size * 2 >= this.keys.length) this.grow();
    const place = this.placeOf(key);
    this.keys[place] = key;
    if (this.slots[place] === EMPTY) this.slots[place] = this.size++;
    return this.slots[place];
  }

  private placeOf(key: number): number {
    const mask = this.keys.length - 1;
    let place = key & mask;
    while (this.slots[place] !== EMPTY && this.keys[place] !== key) place = (place + 1) & mask;
    return place;
  }

  private grow(): void {
    const { keys, slots } = this;
    this.keys = new Float64Array(keys.length * 2);
    this.slots = new Int32Array(keys.length * 2).fill(EMPTY);
    slots.forEach((slot, old) => {
      if (slot === EMPTY) return;
      const place = this.placeOf(keys[old]);
      this.keys[place] = keys[old];
      this.slots[place] = slot;
    });
  }
}
