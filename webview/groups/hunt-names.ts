import type { Hunt } from "../../src/groups/types";

export const HUNT_NAMES: Record<Hunt, string> = {
  wrong: "Wrong answer",
  "reward-disagrees": "Reward disagrees",
  "wrong-working": "Right answer, wrong working",
  "no-working": "No working",
  loop: "Loop",
  "cut-off": "Cut off",
  proved: "Proved error",
  "same-reward": "Groups with one reward",
};
