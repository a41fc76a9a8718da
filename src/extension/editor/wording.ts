import type { StepLabels } from "../../labels/types";
import type { StepLevel } from "../../scoring/types";
import type { LabelValue } from "../../solution/types";

export const LEVEL_WORDS: Record<StepLevel, string> = {
  unscored: "not rated",
  calm: "looks right",
  carried: "follows an error",
  unsure: "unsure",
  doubtful: "doubtful",
  "first-error": "likely first error",
  proved: "proved wrong",
};

export const LABEL_WORDS: Record<LabelValue, string> = { 1: "+1 good", 0: "0 neutral", [-1]: "−1 wrong" };

/** Such as "+1 good", "−1 wrong (ben)" or "0 neutral (outdated)". */
export function labelWords({ current, outdated }: StepLabels, viewer: string): string | undefined {
  const opinion = current ?? outdated;
  if (opinion?.label == null) return undefined;
  const by =
    opinion.origin === "model" ? "model" : opinion.labeller === viewer ? undefined : opinion.labeller;
  const remark = current ? by : "outdated";
  return LABEL_WORDS[opinion.label] + (remark ? ` (${remark})` : "");
}
