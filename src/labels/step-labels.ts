import type { Solution } from "../solution/types";
import { decideSteps } from "./decide";
import type { LabelLog } from "./log";
import { currentOpinion, isRemark } from "./lookup";
import { ownOpinion, prevailing } from "./opinions";
import { earlierSteps } from "./outdated";
import type { StepLabels, Surroundings } from "./types";

/** What each step of a solution shows. */
export function stepLabels(
  log: LabelLog,
  solution: Solution,
  place: string,
  viewer: string,
  { file = {}, elsewhere }: Surroundings = {},
): StepLabels[] {
  const path = log.steps.pathOf(solution);
  const earlier = earlierSteps(log, { solution, place, elsewhere }, (node) => !!currentOpinion(node, viewer));
  return decideSteps(log, solution, file, { labeller: viewer }).map(({ counted }, step) => {
    const opinions = path[step]?.opinions ?? [];
    const current =
      counted && counted.origin !== "file" ? counted : prevailing(opinions.filter(isRemark), viewer);
    return {
      counted: counted ?? undefined,
      current,
      own: ownOpinion(opinions, viewer),
      others: opinions.filter((opinion) => opinion !== current && opinion.label !== null),
      outdated: opinions.length > 0 ? undefined : currentOpinion(earlier[step], viewer),
    };
  });
}
