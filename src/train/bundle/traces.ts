import type { Example } from "../../datasets/types";
import { ask } from "../../judge/ask";
import type { Reply } from "../../judge/cache";
import type { Judge } from "../../judge/judge";
import { defuse } from "../../judge/markers";
import { TAGGED_ANSWER } from "../../judge/parse/answers";
import { readExplanation } from "../../judge/read-explanation";
import { readRound } from "../../judge/read-round";
import { pairMessages, solutionMessages, withSidesSwapped } from "../../judge/show";
import { STEP_GRAMMARS } from "../../judge/step-grammars";
import type { Pair } from "../../judge/types";
import type { ChatMessage } from "../../models/types";
import type { Solution } from "../../solution/types";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { pairsOf, type SftRow } from "./rows";
import type { TraceCounts } from "./types";

export interface TraceJudges {
  first: Judge;
  /** Corrects the first judge's wrong chains; without one, the first corrects its own. */
  second?: Judge;
}

/** What a judge can be asked where the right answer is known. In a pair, A is the better response. */
export type TraceSubject = { pair: Pair } | { solution: Solution; firstError: number };

interface TraceCase {
  messages: ChatMessage[];
  rightVerdict: string;
  isRight(reply: Reply): boolean;
}

/** Each labelled pair or, failing those, each solution whose first error is known. */
export function traceSubjects(example: Example): TraceSubject[] {
  const pairs = pairsOf(example);
  if (pairs.length > 0) return pairs.map((pair) => ({ pair }));
  // A trace is asked for in a solution's words, which are not those in which a run is judged.
  if (example.run) return [];
  const { problem, conversation } = example;
  return example.attempts.flatMap(({ steps, firstError }) =>
    firstError === undefined ? [] : [{ solution: { problem, conversation, steps }, firstError }],
  );
}

function solutionCase(solution: Solution, firstError: number, judge: Judge): TraceCase {
  const { style } = judge;
  return {
    messages: solutionMessages(solution, judge),
    rightVerdict:
      firstError < 0
        ? "nothing is wrong"
        : `the first mistake is in ${STEP_GRAMMARS[style].nameOf(firstError)}`,
    isRight(reply) {
      const read = readExplanation(reply, { solution, style, focus: null });
      return firstError < 0 ? read.verdict === "correct" : read.firstError === firstError;
    },
  };
}

function pairCase(pair: Pair, judge: Judge): TraceCase {
  // Half of the pairs show the better response second, or the student would learn to say "A".
  const swapped = parseInt(fingerprint(String(judge.seed), pair.a, pair.b)[0], 16) % 2 === 1;
  return {
    messages: pairMessages(swapped ? withSidesSwapped(pair) : pair, judge.prompts.compare, judge.rubric),
    rightVerdict: `Chatbot ${swapped ? "B" : "A"} did better`,
    isRight: (reply) => readRound(reply, pair, swapped, judge.style).verdict === "A",
  };
}

/** RM-R1's two passes. The row holds the plain question either way, so the student never sees the hint. */
export async function makeTrace(
  subject: TraceSubject,
  { first, second = first }: TraceJudges,
  job: Job,
): Promise<{ outcome: keyof TraceCounts; row?: SftRow }> {
  const { messages, rightVerdict, isRight } =
    "pair" in subject
      ? pairCase(subject.pair, first)
      : solutionCase(subject.solution, subject.firstError, first);
  const opening = first.prompts["pair" in subject ? "compare" : "explain"].assistant;
  // A steered verdict is no part of the chain, so only a written one counts.
  const chainOf = (judge: Judge, turns: ChatMessage[]): Promise<Reply> =>
    ask(
      { ...judge, steer: false },
      {
        messages: turns,
        opening,
        question: { problem: "" },
        format: TAGGED_ANSWER,
        labels: [],
        isUsable: ({ text, cutOff }) => !cutOff && text.trim() !== "",
      },
      job,
    );
  const rowOf = ({ text }: Reply): SftRow => ({
    prompt: messages,
    completion: [{ role: "assistant", content: text.trim() }],
  });

  const chain = await chainOf(first, messages);
  if (isRight(chain)) return { outcome: "kept", row: rowOf(chain) };
  const question = messages[messages.length - 1];
  const content = `${question.content}

An earlier evaluation, below, went astray. In truth, ${rightVerdict}.

<response>
${defuse(chain.text)}
</response>

Write a sound evaluation from the start, in the form that was asked for, whose reasoning leads to the true verdict. Mention neither the earlier evaluation nor that you were told the verdict.`;
  const corrected = await chainOf(second, [...messages.slice(0, -1), { ...question, content }]);
  return isRight(corrected) ? { outcome: "corrected", row: rowOf(corrected) } : { outcome: "dropped" };
}
