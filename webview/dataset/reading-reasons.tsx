import type { VNode } from "preact";
import type { FieldPreview } from "../../src/engine/workbench/types";

/** Why each field has its role, and which came second. */
export function ReadingReasons({ reasons = [] }: Pick<FieldPreview, "reasons">): VNode | null {
  if (reasons.length === 0) return null;
  return (
    <>
      <h2>Why these fields</h2>
      <dl class="reasons">
        {reasons.map(({ title, path, because, runnerUp }) => (
          <>
            <dt>{title}</dt>
            <dd>
              <code>{path}</code>: {because.join("; ")}
              {runnerUp && (
                <div class="muted">
                  Runner-up <code>{runnerUp.path}</code>: {runnerUp.because.join("; ")}
                </div>
              )}
            </dd>
          </>
        ))}
      </dl>
    </>
  );
}
