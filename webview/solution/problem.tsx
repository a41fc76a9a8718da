import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { Fold, Notice } from "../shared/controls";
import { plural } from "../shared/format";
import { StepText } from "./step-text";

const MARKDOWN_IMAGE = /!\[[^\]\n]*\]\([^)\n]*\)/g;

export function Problem({ view }: { view: SolutionView }): VNode {
  const { problem, conversation = [], images, labels } = view;
  const asked = conversation.findLastIndex(({ role }) => role === "user");
  const earlier = conversation.filter((_, at) => at !== asked);
  return (
    <section class="problem" aria-label="Problem" tabIndex={0}>
      <div class="row">
        <h2>{view.moves ? "Task" : "Problem"}</h2>
        {labels.flagged && <span class="chip label-1">flagged as bad</span>}
      </div>
      {earlier.length > 0 && (
        <Fold
          title={
            earlier.every(({ role }) => role === "system")
              ? "System prompt"
              : plural(earlier.length, "earlier turn")
          }
        >
          {earlier.map(({ role, content }) => (
            <div class="candidate">
              <span class="source">{role}</span>
              <StepText text={content} />
            </div>
          ))}
        </Fold>
      )}
      {problem ? (
        <StepText text={images.length > 0 ? problem.replace(MARKDOWN_IMAGE, "") : problem} />
      ) : (
        <p class="muted">No problem was found above the steps.</p>
      )}
      {images.map((image) =>
        "url" in image ? (
          <img src={image.url} alt={image.path} />
        ) : (
          <Notice>
            The image {image.path} is not shown: {image.reason}.
          </Notice>
        ),
      )}
    </section>
  );
}
