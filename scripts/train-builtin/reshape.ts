import type { Random } from "../../src/support/random";
import type { Labelled } from "./public-data";

const isWrong = (target: number | null): boolean => target !== null && target < 0.5;

/** The model learns the chance that a step is right given that all before it are, so later labels are dropped. */
export function upToFirstError(solution: Labelled): Labelled {
  const first = solution.targets.findIndex(isWrong);
  return {
    ...solution,
    targets: solution.targets.map((target, at) => (first >= 0 && at > first ? null : target)),
  };
}

/**
 * Joins short steps into paragraphs of about `length` characters, as models and people mostly write them. A
 * lead-in always stays with its formula.
 */
export function regrouped({ problem, steps, targets }: Labelled, length: number, random: Random): Labelled {
  const groups: number[][] = [];
  let room = 0;
  steps.forEach((step, at) => {
    const isAttached =
      at > 0 && (/[:,]\**\s*$/.test(steps[at - 1]) || /^\s*(?:\\\[|\$\$|[a-z]|- )/.test(step));
    const isConclusion = at === steps.length - 1 && random() < 0.7;
    if (at === 0 || (!isAttached && (room < step.length / 2 || isConclusion))) {
      groups.push([]);
      room = length * (0.3 + 1.4 * random());
    }
    groups.at(-1)!.push(at);
    room -= step.length;
  });
  const joint = (group: (number | null)[]): number | null =>
    group.includes(null) && !group.some(isWrong) ? null : Math.min(...group.map((target) => target ?? 1));
  return {
    problem,
    steps: groups.map((group) => group.map((at) => steps[at]).join("\n")),
    targets: groups.map((group) => joint(group.map((at) => targets[at]))),
  };
}
