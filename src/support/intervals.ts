export const Z_95 = 1.959964;

export interface Interval {
  low: number;
  high: number;
}

const FIRST_T = [12.706, 4.303, 3.182, 2.776];

/** The two-sided 95% quantile of Student's t. From five degrees of freedom on, a Cornish-Fisher series gives it. */
export function t95(degrees: number): number {
  const z = Z_95;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return FIRST_T[degrees - 1] ?? terms.reduce((total, term, at) => total + term / degrees ** (at + 1), z);
}

/** Wilson's 95% interval for a share. `size` need not be whole. */
export function wilson(share: number, size: number): Interval {
  const pull = Z_95 ** 2 / size;
  const middle = (share + pull / 2) / (1 + pull);
  const half = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4) / (1 + pull);
  return { low: share === 0 ? 0 : middle - half, high: share === 1 ? 1 : middle + half };
}

/**
 * The mean of values that come in clusters, such as the samples of each problem, with a 95% interval from the
 * cluster-robust standard error. Values that are all 0 or 1 get Wilson's interval on their effective number
 * (Korn and Graubard). Values of a single cluster are taken as independent. Add each cluster's values together.
 */
export class ClusteredMean {
  count = 0;
  private total = 0;
  private squares = 0;
  private isShare = true;
  private clusters = 0;
  private readonly open = { key: NaN, count: 0, total: 0 };
  /** Over the clusters: their totals squared, their totals times their sizes, and their sizes squared. */
  private readonly moments = [0, 0, 0];

  /** Sums are taken from `origin`, by default the first value, so that large values with a small spread lose no digits. */
  constructor(private origin = NaN) {}

  /** Takes in the clusters of another, which has the same origin. */
  merge(other: ClusteredMean): void {
    other.closeCluster(NaN);
    this.count += other.count;
    this.total += other.total;
    this.squares += other.squares;
    this.clusters += other.clusters;
    this.isShare &&= other.isShare;
    other.moments.forEach((moment, at) => (this.moments[at] += moment));
  }

  add(value: number, cluster: number): void {
    if (this.count++ === 0 && Number.isNaN(this.origin)) this.origin = value;
    if (cluster !== this.open.key) this.closeCluster(cluster);
    const offset = value - this.origin;
    this.isShare &&= value === 0 || value === 1;
    this.total += offset;
    this.squares += offset * offset;
    this.open.count++;
    this.open.total += offset;
  }

  get mean(): number | null {
    return this.count > 0 ? (this.origin * this.count + this.total) / this.count : null;
  }

  /** Null where there are too few values to tell. */
  get interval(): Interval | null {
    this.closeCluster(NaN);
    const { count, clusters, mean } = this;
    if (mean === null || (count < 2 && !this.isShare)) return null;
    const offset = this.total / count;
    const isClustered = clusters > 1 && clusters < count;
    const units = isClustered ? clusters : count;
    const [totals, products, sizes] = isClustered ? this.moments : [this.squares, this.total, count];
    const spread = Math.max(0, totals - 2 * offset * products + offset ** 2 * sizes);
    const variance = ((units / (units - 1)) * spread) / count ** 2;
    if (!this.isShare) {
      const half = t95(units - 1) * Math.sqrt(variance);
      return { low: mean - half, high: mean + half };
    }
    if (!isClustered || mean === 0 || mean === 1) return wilson(mean, units);
    const effective =
      Math.min(count, (mean * (1 - mean)) / variance) * (t95(count - 1) / t95(clusters - 1)) ** 2;
    // However alike a problem's samples are, each problem is one independent observation.
    return wilson(mean, Math.max(clusters, effective));
  }

  private closeCluster(next: number): void {
    const { count, total } = this.open;
    if (count > 0) {
      this.clusters++;
      this.moments[0] += total * total;
      this.moments[1] += total * count;
      this.moments[2] += count * count;
    }
    this.open.key = next;
    this.open.count = this.open.total = 0;
  }
}

/** The mean of each problem's share, such as its pass@k, with Wilson's interval on their effective number. */
export function meanOfShares(shares: number[]): Interval & { mean: number } {
  const size = shares.length;
  const mean = shares.reduce((total, share) => total + share, 0) / size;
  // One made-up problem at 0 and one at 1, each of half weight, keep a few alike problems from seeming certain.
  const squares =
    shares.reduce((total, share) => total + (share - mean) ** 2, 0) + (mean ** 2 + (1 - mean) ** 2) / 2;
  return { mean, ...wilson(mean, Math.max(size, (mean * (1 - mean) * size * size) / squares)) };
}
