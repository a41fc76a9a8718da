export const RECIPES = ["prm", "sft", "grpo"] as const;
export type Recipe = (typeof RECIPES)[number];

export interface BundleOptions {
  recipe: Recipe;
  /** A new or empty folder. */
  out: string;
  /** The checkpoint to start from: a Hub id or a folder. */
  base?: string;
  /** The share of problems kept for validation. */
  validationShare?: number;
  seed?: number;
  /** For `sft`: takes solutions that nothing speaks for or against, as in an ordinary fine-tuning set. */
  trustUnlabelled?: boolean;
  /** For `prm`: a trained model's card, or a JSON object of weights by domain. */
  domainWeightsFile?: string;
}

export interface TraceCounts {
  /** Chains whose verdict matched the label at once. */
  kept: number;
  corrected: number;
  dropped: number;
}

export interface BundleSummary {
  out: string;
  recipe: Recipe;
  base: string;
  trainRows: number;
  validationRows: number;
  /** Rows that hold nothing for this recipe. */
  unused: number;
  /** Rows that could not be read or judged. */
  failed: number;
  traces: TraceCounts | null;
  /** What to run inside `out`. */
  command: string;
}
