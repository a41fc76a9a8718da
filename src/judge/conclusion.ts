import type { MarkedText } from "./parse/marked-text";
import { type Conclusion, STEP_GRAMMARS, type StepGrammar } from "./step-grammars";
import type { StepOpinion } from "./types";
import { type ReplySoFar, settle, type Settled } from "./verdict";

export interface Concluded {
  conclusion: Conclusion | null;
  facts: Settled["facts"];
  /** The closing verdict and the verdicts on the steps say different things. */
  isAtOdds: boolean;
}

/** The verdict on the `asked` steps: the closing one, else what the verdicts on the steps add up to, else the steered one. */
export function conclude(
  reply: ReplySoFar,
  body: MarkedText,
  grammar: StepGrammar,
  steps: StepOpinion[],
  asked: number[],
): Concluded {
  const bySteps = fromSteps(steps, asked);
  // ThinkPRM closes in its own way whatever it is asked for.
  const stated = closingVerdict(body, grammar, asked) ?? closingVerdict(body, STEP_GRAMMARS.thinkprm, asked);
  // A bare "no" also covers the steps shown before those asked about.
  const isOfEarlierSteps = stated?.verdict === "incorrect" && stated.step === null && asked[0] > 0;
  const written = isOfEarlierSteps ? bySteps : stated ? withStep(stated, bySteps) : bySteps;

  const answers = grammar.answers(asked);
  const index = answers.findIndex(
    ({ verdict, step }) => verdict === written?.verdict && (step ?? written.step) === written.step,
  );
  const { choice, facts } = settle(written && index, reply);
  const conclusion = choice === null ? null : facts.steered ? withStep(answers[choice], bySteps) : written;
  const isAtOdds = Boolean(
    conclusion && bySteps && (conclusion.verdict !== bySteps.verdict || conclusion.step !== bySteps.step),
  );
  return { conclusion, facts, isAtOdds };
}

function closingVerdict(
  body: MarkedText,
  { format, answers }: StepGrammar,
  asked: number[],
): Conclusion | undefined {
  const written = format.find(body)?.label;
  return answers(asked).find(({ label }) => label.trim().toLowerCase() === written);
}

function fromSteps(steps: StepOpinion[], asked: number[]): Conclusion | null {
  const wrong = asked.find((step) => steps[step].verdict === "incorrect");
  if (wrong !== undefined) return { verdict: "incorrect", step: wrong };
  return asked.every((step) => steps[step].verdict === "correct") ? { verdict: "correct", step: null } : null;
}

function withStep({ verdict, step }: Conclusion, bySteps: Conclusion | null): Conclusion {
  return { verdict, step: verdict === "incorrect" ? (step ?? bySteps?.step ?? null) : null };
}
