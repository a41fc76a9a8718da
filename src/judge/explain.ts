import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";
import { ask } from "./ask";
import { unseenImageNotes } from "./images";
import type { Judge } from "./judge";
import { parseRubric } from "./parse/rubric";
import { type ExplanationScope, readExplanation, stepsAsked } from "./read-explanation";
import { solutionMessages } from "./show";
import { STEP_GRAMMARS } from "./step-grammars";
import type { ExplainSubject, Explanation, ImageUse } from "./types";
import { type ReplySoFar, writingReply } from "./verdict";

export interface ExplainOptions {
  /** Asks about this step alone, showing the steps up to it. */
  step?: number;
  onUpdate?(partial: Explanation): void;
}

export async function explain(
  judge: Judge,
  subject: ExplainSubject,
  job: Job,
  { step, onUpdate }: ExplainOptions = {},
): Promise<Explanation> {
  const { steps } = subject;
  if (steps.length === 0) throw new InputError("There are no steps to explain.");
  if (step !== undefined && !(step in steps)) {
    throw new InputError(`There is no step ${step + 1}: the solution has ${count(steps.length, "step")}.`);
  }
  const scope: ExplanationScope = { solution: subject, style: judge.style, focus: step ?? null };
  const grammar = STEP_GRAMMARS[judge.style];
  const messages = solutionMessages(subject, judge, step);

  const explanationOf = (reply: ReplySoFar, images: ImageUse[]): Explanation => {
    const read = readExplanation(reply, scope);
    const rubric = judge.rubric ? parseRubric(judge.rubric) : read.rubric;
    return {
      judge: judge.model.info.name,
      ...read,
      rubric,
      images,
      notes: [...read.notes, ...unseenImageNotes(images)],
    };
  };
  const labels = grammar.answers(stepsAsked(scope)).map(({ label }) => label);
  const onText = onUpdate && ((text: string) => onUpdate(explanationOf(writingReply(text), [])));
  const heard = await ask(
    judge,
    { messages, question: subject, format: grammar.format, labels, onText },
    job,
  );
  return explanationOf(heard, heard.images);
}
