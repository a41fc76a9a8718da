import type { ComponentChildren, VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { headlineOf, mishapOf } from "../../src/trace/words";
import { number, percent, plural } from "../shared/format";
import { LevelMark } from "../shared/levels";
import { AnswerText } from "../shared/rich-text";
import type { Labeller } from "../solution/labeller";
import { landmarksOf } from "./landmarks";

interface Props {
  labeller: Labeller;
  view: SolutionView;
}

export const hasMishap = ({ trace }: SolutionView): boolean => mishapOf(trace) !== undefined;

export function Mishap({ labeller, view: { trace, steps } }: Props): VNode {
  const { step, text } = headlineOf(trace, steps.length)!;
  return (
    <h2 class="row">
      <LevelMark level={trace!.cut_off ? "first-error" : "doubtful"} />
      <button class="link" onClick={() => labeller.moveTo(step)}>
        {text}
      </button>
    </h2>
  );
}

/** What happened in a trace, in a line or two. */
export function Story({ labeller, view }: Props): VNode {
  const { answers, answer_first_at: first, share_after_answer: after, loops } = view.trace!;
  const link = (step: number, words: ComponentChildren = `step ${step + 1}`): VNode => (
    <button class="link" onClick={() => labeller.moveTo(step)}>
      {words}
    </button>
  );
  const final = answers.findLast(({ step }) => step === first);
  const others = answers.filter(
    ({ answer }, at) =>
      answer !== final?.answer && answers.findIndex((each) => each.answer === answer) === at,
  );
  const slips = (kind: string): number[] =>
    landmarksOf(view)
      .filter((mark) => mark.kind === kind)
      .map(({ step }) => step);
  const [standing, mended] = [slips("proved"), slips("mended")];
  const looping = loops.reduce((total, { share }) => total + share, 0);
  return (
    <p class="story">
      {looping >= 0.01 &&
        `${percent(Math.min(1, looping), 0)} of the text is ${loops.length > 1 ? "loops" : "the loop"}. `}
      {final && (
        <>
          Reaches <AnswerText answer={final.answer} /> in {link(final.step)} of {number(view.steps.length)}
          {after! >= 0.01 ? `, and writes ${percent(after, 0)} of its text after that. ` : ". "}
        </>
      )}
      {others.length > 0 && (
        <>
          {final ? "Also proposes " : "Proposes "}
          {others
            .slice(0, 4)
            .map(({ step, answer }, at) => [at > 0 && ", ", link(step, <AnswerText answer={answer} />)])}
          {others.length > 4 ? ` and ${others.length - 4} more. ` : ". "}
        </>
      )}
      {answers.length === 0 && "Never proposes an answer. "}
      {standing.length > 0 && <>Leaves {link(standing[0], plural(standing.length, "error"))} uncorrected. </>}
      {mended.length > 0 && <>Self-corrects {link(mended[0], plural(mended.length, "error"))}. </>}
    </p>
  );
}
