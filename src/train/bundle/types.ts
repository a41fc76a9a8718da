import type { JudgeOptions } from "../../judge/types";
import type { ConflictReport } from "../../labels/types";

export const BUNDLE_FILE = "bundle.json";

export const RECIPES = ["prm", "sft", "grpo"] as const;
export type Recipe = (typeof RECIPES)[number];

export interface BundleOptions {
  recipe: Recipe;
  /** A new or empty folder. */
  out: string;
  /** The checkpoint to start from: a Hub id, a folder, or an earlier bundle for the model that it trains. */
  base?: string;
  /** The share of problems kept for validation. */
  validationShare?: number;
  seed?: number;
  /** For `sft`: takes solutions that nothing speaks for or against, as in an ordinary fine-tuning set. */
  trustUnlabelled?: boolean;
  /** For `prm`: a trained model's card, or a JSON object of weights by domain. */
  domainWeightsFile?: string;
  /** For `grpo`: how the judge is asked. Unless said, as the base was trained to be. */
  asking?: Pick<JudgeOptions, "style" | "rubricFile" | "promptFiles">;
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
  /** Rows whose problem is flagged as bad. */
  flagged: number;
  conflicts: ConflictReport;
  /** Rows that could not be read or judged. */
  failed: number;
  traces: TraceCounts | null;
  /** What to run inside `out`. */
  command: string;
}
