import { grouped } from "../support/grouped";
import { mean } from "../support/numbers";
import { huntsOver } from "./hunts";
import { type Group, type Hunt, HUNTS, type RunPoint, type RunReport } from "./types";

/** How a run went, over its training steps. */
export function runReport(groups: Group[]): RunReport {
  const hunts = huntsOver(groups.map(({ samples }) => samples));
  function pointOf(step: number | null, part: Group[]): RunPoint {
    const all = part.flatMap(({ samples }) => samples);
    const meanOf = (values: number[]): number | null => (values.length > 0 ? mean(values) : null);
    const foundBy = (hunt: Hunt): number =>
      part.reduce((total, { samples }) => {
        const looked = hunt === "same-reward" ? samples.slice(0, 1) : samples;
        return total + looked.filter((sample) => hunts[hunt](sample, samples)).length;
      }, 0);
    return {
      step,
      groups: part.length,
      samples: all.length,
      accuracy: meanOf(all.flatMap(({ right }) => (right === null ? [] : Number(right)))),
      reward: meanOf(all.flatMap(({ reward }) => reward ?? [])),
      characters: meanOf(all.map(({ characters }) => characters)) ?? 0,
      found: Object.fromEntries(
        Object.keys(HUNTS).map((hunt) => [hunt, foundBy(hunt as Hunt)]),
      ) as RunPoint["found"],
    };
  }
  const steps = [...grouped(groups, ({ step }) => step)]
    .filter(([step]) => step !== null)
    .sort(([a], [b]) => a! - b!);
  return { total: pointOf(null, groups), steps: steps.map(([step, part]) => pointOf(step, part)) };
}
