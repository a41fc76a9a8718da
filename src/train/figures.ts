import { bootstrap } from "../evaluate/bootstrap";
import type { Estimate } from "../evaluate/types";
import type { Job } from "../support/job";
import { balancedWeights } from "./backpropagation";
import { judgedSteps } from "./calibrate";
import { placesOf } from "./listed";
import { type Contender, type Measures, measuresOf } from "./measures";
import type { Figures, ModelCard } from "./types";

/** Bounds the time that intervals take on a large set, where they are narrow anyway. */
const STEPS_RESAMPLED = 2e6;
/** With fewer held-out problems, redrawing them says little about chance. */
const MIN_PROBLEMS = 8;

/**
 * Both models' figures on the held-out problems, and whether the new one is better. `before` may be a model
 * that says the same of every step; `isRated` tells whether it is a real one.
 */
export async function compareModels(
  before: Contender,
  after: Contender,
  isRated: boolean,
  seed: number,
  job: Job,
): Promise<Pick<ModelCard, "before" | "after" | "change" | "better" | "verdict">> {
  const targets = judgedSteps(after.solutions).map(({ target }) => target);
  const weights = balancedWeights(targets);
  const places = placesOf(after.solutions);
  const resamples = Math.round(Math.min(1000, Math.max(100, STEPS_RESAMPLED / (targets.length + 1))));
  const options = { seed, resamples, groupBy: (at: number) => after.solutions[at].problem };
  const [old, fresh] = [measuresOf(before, weights), measuresOf(after, weights)];

  let done = 0;
  async function figuresOf(model: Measures, less?: Measures): Promise<Figures> {
    const estimate = (figure: keyof Figures): Promise<Estimate | null> => {
      job.onProgress?.({ message: "Measuring on the held-out problems", done: done++, total: 9 });
      const statistic = (sample: readonly number[]): number | null => {
        const [own, other] = [model[figure](sample), less ? less[figure](sample) : 0];
        return own === null || other === null ? null : own - other;
      };
      return bootstrap(places, statistic, job, options);
    };
    return { loss: await estimate("loss"), auroc: await estimate("auroc"), f1: await estimate("f1") };
  }

  const figures = {
    before: isRated ? await figuresOf(old) : null,
    after: await figuresOf(fresh),
    change: await figuresOf(fresh, old),
  };
  return { ...figures, ...verdictOf(figures, new Set(after.solutions.map(({ problem }) => problem)).size) };
}

function verdictOf(
  { before, after, change }: Pick<ModelCard, "before" | "after" | "change">,
  problems: number,
): Pick<ModelCard, "better" | "verdict"> {
  const rival = before ? "the model it started from" : "chance";
  if (!after.auroc || !change.auroc || !change.loss || problems < MIN_PROBLEMS) {
    return {
      better: false,
      verdict: `Too few problems were held out (${problems}) to tell whether it is better than ${rival}. Label more problems, with right and wrong steps, and train again.`,
    };
  }
  const { value, low, high } = change.auroc;
  // A lower loss alone may only mean that it has learnt to say "no idea" of labels that follow no pattern.
  const better = after.auroc.low > 0.5 && (low > 0 || (value > 0 && change.loss.high < 0));
  const signed = (x: number): string => `${x < 0 ? "−" : "+"}${Math.abs(x).toFixed(3)}`;
  const evidence = `on ${problems} held-out problems its AUROC is ${after.auroc.value.toFixed(3)}, a change of ${signed(value)} (95% interval ${signed(low)} to ${signed(high)})`;
  if (better)
    return {
      better,
      verdict: `It is better than ${rival}: ${evidence}${low > 0 ? "" : ", and its loss is lower by more than chance explains"}.`,
    };
  return {
    better,
    verdict: `It is ${high < 0 ? "worse" : "not significantly better"} than ${rival}: ${evidence}. ${before ? "Keep the old model" : "Do not use it"}, or label more problems.`,
  };
}
