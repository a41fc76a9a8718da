import { TooLong } from "../models/refusals";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";
import { ask } from "./ask";
import { unseenImageNotes } from "../solution/images";
import { failureIn } from "./failure";
import { joinParts, type JudgedPart } from "./join-parts";
import type { Judge } from "./judge";
import { parseRubric } from "./parse/rubric";
import { breaksOf, type Part, partAt, problemSize, roomForRun, roomOf, sizeOf } from "./parts";
import { type ExplanationScope, readExplanation, stepsAsked } from "./read-explanation";
import { readRunLabels } from "./runs/read-labels";
import { showRun, type ShownRun } from "./runs/show-run";
import { solutionMessages } from "./show";
import { STEP_GRAMMARS } from "./step-grammars";
import type { ExplainSubject, Explanation, ImageUse } from "./types";
import { type ReplySoFar, writingReply } from "./verdict";

const SHORT_STEP = 500;

export interface ExplainOptions {
  /** Asks about this step alone, showing the steps up to it. */
  step?: number;
  /** Set to draw a sample, rather than the likeliest reply. */
  sample?: number;
  onUpdate?(partial: Explanation): void;
}

/** Asks about the whole solution if the judge can take it, and else a part at a time. */
export async function explain(
  judge: Judge,
  subject: ExplainSubject,
  job: Job,
  options: ExplainOptions = {},
): Promise<Explanation> {
  const room = roomOf(judge, subject);
  const run = subject.run && showRun(subject, subject.run, judge, room.characters);
  const { steps } = run ?? subject;
  const { step, onUpdate } = options;
  if (steps.length === 0) throw new InputError("There are no steps to explain.");
  if (step !== undefined && !(step in steps)) {
    throw new InputError(`There is no step ${step + 1}: the solution has ${count(steps.length, "step")}.`);
  }
  const last = step ?? steps.length - 1;
  if (run) Object.assign(room, roomForRun(judge, room, run.toolsSize));
  const breaks = run ? [] : breaksOf(steps);
  const parts: JudgedPart[] = [];
  let refusal: TooLong | undefined;
  for (let start = step ?? 0; start <= last; start = parts.at(-1)?.end ?? start) {
    const part = partAt(steps, start, last, room, breaks);
    const show =
      onUpdate && ((explanation: Explanation) => onUpdate(joinParts([...parts, { ...part, explanation }])));
    try {
      parts.push({
        ...part,
        explanation: await explainPart(judge, subject, run, part, { ...options, onUpdate: show }, job),
      });
    } catch (error) {
      if (!(error instanceof TooLong)) throw error;
      const size = sizeOf(steps.slice(part.from, part.end));
      if (part.end - part.from > 1) room.characters = size / 2;
      // It is the problem, or the room asked for the reply, that does not fit: no other step would.
      else if (
        size < Math.max(problemSize(subject), SHORT_STEP) &&
        !parts.some((done) => "explanation" in done)
      )
        throw error;
      else parts.push({ ...part, refusal: (refusal = error).message });
    }
  }
  if (parts.every((part) => "refusal" in part)) throw refusal;
  const whole = joinParts(parts);
  return { ...whole, notes: [...whole.notes, ...(run?.notes ?? [])] };
}

async function explainPart(
  judge: Judge,
  subject: ExplainSubject,
  run: ShownRun | undefined,
  part: Part,
  { step, sample, onUpdate }: ExplainOptions,
  job: Job,
): Promise<Explanation> {
  const scope: ExplanationScope = { solution: subject, style: judge.style, focus: step ?? null, part };
  const { format, answers } = STEP_GRAMMARS[judge.style];
  const ofRun = run?.ask(part, step);
  const explanationOf = (reply: ReplySoFar, images: ImageUse[]): Explanation => {
    const read = ofRun ? readRunLabels(reply, scope, ofRun.numbers) : readExplanation(reply, scope);
    const rubric = judge.rubric ? parseRubric(judge.rubric) : read.rubric;
    return {
      judge: judge.model.info.name,
      ...read,
      rubric,
      images,
      notes: [...read.notes, ...unseenImageNotes(images)],
    };
  };
  const asking = {
    messages: ofRun?.messages ?? solutionMessages(subject, judge, step, part),
    opening: ofRun ? undefined : judge.prompts.explain.assistant,
    question: subject,
    format,
    // A run has no one answer to steer to.
    labels: ofRun ? [] : answers(stepsAsked(scope)).map(({ label }) => label),
    isUsable: (reply: ReplySoFar) => !failureIn(explanationOf(reply, [])),
    sample,
    onText: onUpdate && ((text: string) => onUpdate(explanationOf(writingReply(text), []))),
  };
  const heard = await ask(judge, asking, job);
  return explanationOf(heard, heard.images);
}
