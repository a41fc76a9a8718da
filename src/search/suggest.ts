import { numberedLike } from "../judge/numbering";
import type { LanguageModel } from "../models/types";
import { rateSolution, requireStepScores } from "../scoring/rate";
import type { Scorer } from "../scoring/types";
import { normalText, solutionOf } from "../solution/problem";
import type { Solution } from "../solution/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { sampleNextSteps } from "./generate";
import { byScore } from "./ranking";
import type { SamplingOptions, Suggestion, Suggestions } from "./types";

/** Samples replacements for one step from the steps before it, and ranks them by the PRM. */
export async function suggestSteps(
  generator: LanguageModel,
  scorer: Scorer,
  solution: Solution,
  step: number,
  options: SamplingOptions & { samples?: number },
  job: Job,
): Promise<Suggestions> {
  const { steps } = solution;
  if (!(step in steps)) throw new InputError(`There is no step ${step + 1}.`);
  requireStepScores(scorer, "it cannot rank other ways to take one");
  const before = steps.slice(0, step);
  async function rated(text: string): Promise<Suggestion> {
    const { score, findings } = (await rateSolution(scorer, solutionOf(solution, [...before, text]), job))
      .steps[step];
    return { text, score, findings: findings.map(({ message }) => message) };
  }

  job.onProgress?.({ message: "Sampling steps", done: 0, total: null });
  const drawn = await sampleNextSteps(
    generator,
    { task: solution, steps: before, count: options.samples ?? 6, options },
    job,
  );
  const texts = drawn.steps.map(({ text }) => numberedLike(steps[step], text));
  const fresh = new Map(texts.map((text) => [normalText(text), text]));
  fresh.delete(normalText(steps[step]));
  const suggestions: Suggestion[] = [];
  for (const text of fresh.values()) suggestions.push(await rated(text));
  suggestions.sort((a, b) => Math.sign(a.findings.length) - Math.sign(b.findings.length) || byScore(a, b));
  return {
    step,
    generator: generator.info.name,
    model: scorer.info.name,
    current: await rated(steps[step]),
    suggestions,
  };
}
