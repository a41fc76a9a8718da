import type { VNode } from "preact";
import type { Reasoning as JudgeReasoning } from "../../src/judge/types";
import { Bar, Fold } from "../shared/controls";
import { percent } from "../shared/format";
import { RichText } from "../shared/rich-text";
import { Prose, type Reveal } from "./prose";

/** The parts that every reply of a judge may have, in the order in which it writes them. */
export function Reasoning({ reply, reveal }: { reply: JudgeReasoning; reveal: Reveal }): VNode {
  const { thinking, rubric, justification, ownSolution, evaluation, raw, state } = reply;
  const isThinking = state === "writing" && !raw.includes("</think>");
  return (
    <div class="reasoning">
      {thinking && (
        <Fold title={`Thinking${isThinking ? "…" : ""} (${thinking.split(/\s+/).length} words)`}>
          <p class="plain muted">{thinking}</p>
        </Fold>
      )}
      {rubric.length > 0 && (
        <ul class="rubric" aria-label="Rubric">
          {rubric.map(({ name, weight, description }) => (
            <li>
              <div class="row">
                <strong>{name}</strong>
                <span class="spacer" />
                {weight !== null && <Bar share={weight} />}
                <span class="score">{percent(weight, 0)}</span>
              </div>
              <RichText inline text={description} />
            </li>
          ))}
        </ul>
      )}
      {justification && (
        <Fold title="Why these weights">
          <RichText text={justification} />
        </Fold>
      )}
      {ownSolution && (
        <Fold title="The judge's own solution" open>
          <RichText text={ownSolution} />
        </Fold>
      )}
      {evaluation.length > 0 && (
        <p>
          <Prose runs={evaluation} reveal={reveal} />
        </p>
      )}
      {raw && (
        <Fold title="Raw reply">
          <pre>{raw}</pre>
        </Fold>
      )}
    </div>
  );
}
