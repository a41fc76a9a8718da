import type { Scorer, StepScore } from "../scoring/types";
import { fingerprint } from "../support/hash";
import { mean } from "../support/numbers";
import { explain } from "./explain";
import { concurrencyOf, type Judge, judgeRevision } from "./judge";
import type { Explanation, ImagePlace } from "./types";

/** A judge in a PRM's place. It is asked just as Explain asks it, so either finds the other's reply in the cache. */
export function judgeScorer(judge: Judge, imagePlace?: ImagePlace): Scorer {
  const { model, votes } = judge;
  const revision = fingerprint("judge", judgeRevision(judge), JSON.stringify(imagePlace ?? null));
  return {
    get info() {
      const { name, device, deviceNote } = model.info;
      return {
        name,
        revision,
        device,
        deviceNote,
        kind: "judge" as const,
        rule: "first-below" as const,
        threshold: 0.5,
      };
    },
    concurrency: concurrencyOf(model),
    async score(solution, job) {
      if (solution.steps.length === 0) return { steps: [] };
      const replies: Explanation[] = [];
      for (let vote = 0; vote < votes; vote++) {
        // Votes need no probabilities, but a reply that was cut off would vote by them.
        const voter = votes > 1 ? { ...judge, steer: false } : judge;
        replies.push(
          await explain(voter, { imagePlace, ...solution }, job, { sample: votes > 1 ? vote : undefined }),
        );
      }
      const unseen = replies[0].images.find(({ seen }) => !seen);
      return {
        steps: solution.steps.map((_, step) => scoreOf(replies, step)),
        lowConfidence: unseen && `The judge did not see the problem's image: ${unseen.reason}.`,
      };
    },
    dispose: async () => {},
  };
}

/** The share of the votes on a step, else the judge's probability, else its bare verdict. */
function scoreOf(replies: Explanation[], step: number): StepScore {
  const calls = replies.flatMap(({ steps }) => steps[step].call ?? []);
  if (calls.length === 0) return { score: null, reason: whySilent(replies[0], step) };
  if (calls.length > 1) return { score: mean(calls.map(({ verdict }) => Number(verdict === "correct"))) };
  const [{ verdict, probability }] = calls;
  // A neutral step is not wrong, as in any file of labels.
  if (replies.some(({ steps }) => steps[step].label === 0)) return { score: 1, verdict: "neutral" };
  return probability === undefined
    ? { score: Number(verdict === "correct"), verdict }
    : { score: probability };
}

function whySilent({ verdict, firstError, state, steps }: Explanation, step: number): string {
  if (firstError !== null && step > firstError && steps[firstError].call)
    return "the judge stopped at the first error";
  if (state === "cut-off") return "the judge ran out of tokens";
  if (verdict === "incorrect" && firstError === null)
    return "the judge finds an error, but does not say where it starts";
  return verdict ? "the judge contradicts itself" : "the judge gave no verdict";
}
