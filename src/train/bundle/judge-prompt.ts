import { basename } from "node:path";
import { askingFor } from "../../judge/judge";
import type { TrainedPrompt } from "../../models/trained-prompt";
import type { Job } from "../../support/job";
import type { StartingPoint } from "./starting-point";
import type { TraceJudges } from "./traces";
import type { BundleOptions } from "./types";

/** For a bundle that trains a judge. Unless told otherwise, reinforcement keeps the prompt of distillation. */
export async function promptToTrain(
  { recipe, judges, asking = {} }: Pick<BundleOptions, "recipe" | "asking"> & { judges?: TraceJudges },
  base: StartingPoint,
  job: Job,
): Promise<TrainedPrompt | undefined> {
  if (!judges && recipe !== "grpo") {
    if ((asking.style ?? "auto") !== "auto" || asking.rubricFile || asking.promptFiles?.length)
      job.onNotice?.("This bundle trains no judge, so the style, rubric and prompt play no part in it.");
    return undefined;
  }
  const { style, rubric, prompts } =
    judges?.first ?? (await askingFor(basename(base.name), asking, base.prompt));
  if (base.prompt && questionOf(base.prompt) !== questionOf({ style, rubric, prompts })) {
    job.onNotice?.(
      "The base was trained as a judge under another prompt or rubric, so train.py will ask for --new-prompt.",
    );
  }
  if (recipe === "grpo" && !JSON.stringify(prompts.compare).includes("<answer>")) {
    job.onNotice?.(
      "Only a reply that ends in <answer>[[A]]</answer> or <answer>[[B]]</answer> earns a reward, and your prompt does not ask for that.",
    );
  }
  // GRPO writes each reply from its start, so the judge must not be given an opening later.
  const { assistant: _opening, ...unopened } = prompts.compare;
  return { style, rubric, prompts: judges ? prompts : { ...prompts, compare: unopened } };
}

/** What a judge reads around a pair. */
function questionOf({ rubric, prompts: { compare } }: TrainedPrompt): string {
  return JSON.stringify([rubric, compare.system, compare.user]);
}
