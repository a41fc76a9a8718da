export interface RewardTerm {
  /** The field's path. */
  field: string;
  /** Null where the total is logged and is no weighted sum of the terms. */
  weight: number | null;
}

/** Which fields of one run hold its rewards. */
export interface RewardScheme {
  /** Where the total is not logged, it is the weighted sum of the terms. */
  total?: string;
  terms: RewardTerm[];
  advantage?: string;
  /**
   * How the weights are known. `logged`: the total needs none. `sum`: the plain sum fits the logged advantage.
   * `recovered`: other weights do; `relative` if only their ratios can be told. `unfit`: none do, and `unchecked`:
   * there is nothing to check against; in both, the plain sum is used.
   */
  basis: "logged" | "sum" | "recovered" | "relative" | "unfit" | "unchecked";
}

/** One sample's numeric fields, and the group that it is in. */
export interface Observation {
  group: string;
  step: string;
  values: Map<string, number>;
}
