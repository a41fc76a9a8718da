import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { Remark } from "../shared/controls";
import { percent } from "../shared/format";
import { levelWords } from "../shared/levels";

/** What is known of a step without a judge. */
export function Checklist({ view, step }: { view: SolutionView; step: number }): VNode {
  const { findings = [], hints = [], verified = 0 } = view.checks?.[step] ?? {};
  const rated = view.rating?.steps[step];
  const holds = verified === 1 ? "Its calculation is correct." : `${verified} calculations hold.`;
  return (
    <>
      <Remark source="Exact check" kind={findings.length > 0 ? "finding" : ""}>
        {findings.map(({ message }) => message).join("; ") ||
          (verified > 0 ? holds : "Nothing here can be checked exactly, so check it by hand.")}
      </Remark>
      {hints.map(({ message }) => (
        <Remark source="Worth a look">{message}</Remark>
      ))}
      {rated && (
        <Remark source={view.rating!.model}>
          {rated.score === null
            ? rated.reason
            : rated.verdict
              ? `Its verdict is ${rated.verdict}.`
              : `${percent(rated.score, 0)} likely to be right: ${levelWords(view.levels[step])}.`}
        </Remark>
      )}
    </>
  );
}
