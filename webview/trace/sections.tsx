import type { VNode } from "preact";
import type { Loop } from "../../src/trace/types";
import { number, plural } from "../shared/format";
import { LevelMark } from "../shared/levels";
import { AnswerText, Excerpt } from "../shared/rich-text";
import { Button } from "../shared/toolkit";
import { LabelChip, LABELS } from "../solution/labels";
import { StepList, type StepListProps } from "../solution/step-list";
import { KIND_WORDS, sectionAt, stepRange, stepsOf } from "./kinds";
import { landmarksOf } from "./landmarks";
import { MendedMark } from "./map";

type Props = Omit<StepListProps, "from" | "to">;

/** A trace as its outline, in which each section unfolds to its steps. */
export function Sections(props: Props): VNode {
  return (
    <div class="sections">
      {props.view.trace!.sections.map(({ start }, at) => (
        <Section key={start} {...props} at={at} />
      ))}
    </div>
  );
}

function Section({ at, ...props }: Props & { at: number }): VNode {
  const { labeller, view } = props;
  const trace = view.trace!;
  const { kind, title } = trace.sections[at];
  const [from, to] = stepsOf(trace, at, view.steps.length);
  const isOpen = labeller.folds.isOpen(view, at, labeller.cursor);
  const hasCursor = sectionAt(trace, labeller.cursor) === at;
  const loop = labeller.folds
    .foldedLoops(view, labeller.cursor)
    .find(({ start, end }) => start < to && end > from);
  const turns = trace.loops.find(({ start }) => start === from)?.turns;
  return (
    <section class={`section kind-${kind}${hasCursor && labeller.isOnSection ? " chosen" : ""}`}>
      <button
        class="row section-head"
        aria-expanded={isOpen}
        aria-current={hasCursor || undefined}
        onClick={() => labeller.fold(at, isOpen)}
      >
        <span class="kind">
          {KIND_WORDS[kind]}
          {turns && ` × ${number(turns)}`}
        </span>
        <Excerpt text={title} />
        <Holdings {...props} from={from} to={to} />
        <span class="muted range">{stepRange(from, to)}</span>
      </button>
      {isOpen && (
        <>
          {loop ? (
            <>
              <StepList {...props} from={from} to={Math.min(to, Math.max(from, loop.repeats_from))} />
              <Repeats {...props} loop={loop} />
              <StepList {...props} from={Math.min(to, loop.end - 1)} to={to} />
            </>
          ) : (
            <StepList {...props} from={from} to={to} />
          )}
          {to - from > 1 && (
            <div
              class="row wrap muted section-foot"
              role="group"
              aria-label={`Label steps ${stepRange(from, to)}`}
            >
              Label all {plural(to - from, "step")}
              {LABELS.map(([label, words]) => (
                <Button quiet onClick={() => labeller.labelSection(at, label)}>
                  {words}
                </Button>
              ))}
            </div>
          )}
        </>
      )}
    </section>
  );
}

/** What a section holds that is worth knowing while it is folded. */
function Holdings({ view, isBare, from, to }: StepListProps): VNode {
  const kinds = new Set(
    isBare
      ? []
      : landmarksOf(view)
          .filter(({ step }) => step >= from && step < to)
          .map(({ kind }) => kind),
  );
  const answers = view.trace!.answers.filter(({ step }) => step >= from && step < to).slice(-2);
  const labels = new Set(view.labels.steps.slice(from, to).map(({ own }) => own?.label ?? null));
  const label = labels.has(-1) ? -1 : labels.size === 1 ? [...labels][0] : null;
  return (
    <>
      {kinds.has("mended") && <MendedMark />}
      {(["doubtful", "first-error", "proved"] as const).map(
        (level) => kinds.has(level) && <LevelMark level={level} />,
      )}
      {answers.map(({ step, answer }) => (
        <span class={`chip answer${step === view.trace!.answer_first_at ? " final" : ""}`}>
          → <AnswerText answer={answer} />
        </span>
      ))}
      {label !== null && <LabelChip label={label} />}
    </>
  );
}

function Repeats({ labeller, loop }: Props & { loop: Loop }): VNode {
  const { turns, has_counter, repeats_from, end } = loop;
  return (
    <div class="row wrap repeats">
      <strong>
        {number(turns - 1)} more turns{has_counter && ", with other numbers"}
      </strong>
      <span class="muted">steps {stepRange(repeats_from, end - 1)}</span>
      <Button quiet onClick={() => (labeller.folds.showTurns(loop), labeller.onChange())}>
        Show them
      </Button>
    </div>
  );
}
