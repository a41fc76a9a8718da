import { quantile } from "../support/numbers";
import type { Hunt, Sample } from "./types";

/** The hunts that need nothing but the sample itself. */
export const LONE_HUNTS = {
  wrong: ({ right }) => right === false,
  "wrong-working": ({ right, isProved }) => right === true && isProved === true,
  "no-working": ({ answer, hasWorking }) => answer !== null && !hasWorking,
  loop: ({ hasLoop }) => hasLoop,
  "cut-off": ({ isCutOff }) => isCutOff,
  proved: ({ isProved }) => isProved === true,
} satisfies Partial<Record<Hunt, (sample: Sample) => boolean>>;

/** For each hunt, whether it finds a sample. What counts as a high reward is learnt from all of them. */
export function huntsOver(groups: Sample[][]): Record<Hunt, (sample: Sample, group: Sample[]) => boolean> {
  const cut = rewardCut(groups);
  return {
    ...LONE_HUNTS,
    "reward-disagrees": ({ reward, right, isGraded }) =>
      isGraded && reward !== null && reward > cut !== right,
    "same-reward": ({ reward }, group) =>
      reward !== null && group.length > 1 && group.every((other) => other.reward === reward),
  };
}

/** Halfway between the usual rewards of right and of wrong answers, since every trainer has its own scale. */
function rewardCut(groups: Sample[][]): number {
  const [right, wrong] = [true, false].map((wanted) =>
    groups.flatMap((group) =>
      group.flatMap((sample) => (sample.isGraded && sample.right === wanted ? (sample.reward ?? []) : [])),
    ),
  );
  const usual =
    right.length > 0 && wrong.length > 0 ? [quantile(wrong, 0.5), quantile(right, 0.5)] : undefined;
  if (usual && usual[0] < usual[1]) return (usual[0] + usual[1]) / 2;
  const all = right.concat(wrong);
  const [least, most] = all.length > 0 ? [quantile(all, 0), quantile(all, 1)] : [0, 0];
  return least < most ? (least + most) / 2 : 0.5;
}
