import { Column } from "../../support/column";
import { seededRandom, shuffled } from "../../support/random";
import { type Listed, listed, placesOf } from "../listed";
import { rankOf } from "../split";
import type { Spool } from "../spool";

export interface Split<T> {
  train: Listed<T>;
  validation: Listed<T>;
}

/** A bundle's rows until they are written: their text is on disk, and only their problems' ranks in memory. */
export class RowSet<T> {
  private readonly ranks = new Column(Float64Array);
  private readonly records = new Column(Uint32Array);

  constructor(
    private readonly spool: Spool,
    private readonly seed: number,
  ) {}

  get length(): number {
    return this.records.length;
  }

  add(problemKey: string, row: T): void {
    this.ranks.push(rankOf(problemKey, this.seed));
    this.records.push(this.spool.addJson(row));
  }

  /**
   * Holds out the problems that rank first, so that bundles made from one file with one seed hold out much the
   * same ones. Unlike a fixed bound on the rank, this leaves neither part empty when there are few problems.
   */
  split(share: number): Split<T> {
    const problems = Float64Array.from({ length: this.length }, (_, at) => this.ranks.get(at))
      .sort()
      .filter((rank, at, all) => rank !== all[at - 1]);
    const firstToTrain = problems[Math.min(Math.ceil(share * problems.length), problems.length - 1)];
    // Shuffled, because ROLL trains in the file's order.
    const order = shuffled(placesOf(this), seededRandom(this.seed));
    const part = (isHeld: boolean): Listed<T> => {
      const places = order.filter((at) => this.ranks.get(at) < firstToTrain === isHeld);
      return listed(places.length, (index) => this.spool.readJson(this.records.get(places[index])));
    };
    return { train: part(false), validation: part(true) };
  }
}
