import * as vscode from "vscode";
import type { StepLevel } from "../../scoring/types";
import type { Documents } from "./documents";
import type { RatedSolution } from "./rated-solution";
import { labelWords, LEVEL_WORDS } from "./wording";

const VERDICTS: Partial<Record<StepLevel, string>> = { carried: LEVEL_WORDS.carried, proved: "◀ wrong" };

/** Each step's score and label, at its end. They are inlay hints, since VS Code wraps those and clips a decoration. */
export function provideStepNotes(documents: Documents): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const provider = vscode.languages.registerInlayHintsProvider("*", {
    onDidChangeInlayHints: changed.event,
    provideInlayHints(document, range) {
      const rated = documents.get(document);
      if (!rated || rated.isStale) return [];
      const unrated = rated.leftOut.map(({ end }) =>
        Object.assign(new vscode.InlayHint(document.positionAt(end), "not rated"), {
          paddingLeft: true,
          tooltip:
            "This text is in no solution. Run Misstep: Split into Problems, or select it and run Misstep: Rate Selection.",
        }),
      );
      return [...rated.solutions.flatMap(notesOf), ...unrated].filter(({ position }) =>
        range.contains(position),
      );
    },
  });
  return vscode.Disposable.from(
    changed,
    provider,
    documents.onChange(() => changed.fire()),
  );
}

function notesOf(solution: RatedSolution): vscode.InlayHint[] {
  const { known, levels } = solution.subject;
  if (!known.checks && !known.ratingError) return [];
  // Where no step has a score, the status bar says why.
  const unrated = known.rating?.steps.some(({ score }) => score !== null) ? LEVEL_WORDS.unscored : "";
  return levels.flatMap((level, step) => {
    const label = labelWords(known.labels.steps[step], known.labeller);
    if (!label && !solution.isWorthMarking(step)) return [];
    const scored = known.rating?.steps[step];
    // A bare number would pass for the end of the step's own sum.
    const score = scored?.score == null ? unrated : (scored.verdict ?? `score ${scored.score.toFixed(2)}`);
    const words = VERDICTS[level] ?? score + (level === "first-error" ? " ◀ first error?" : "");
    const note = [words.trim(), label].filter(Boolean).join(" · ");
    return note
      ? Object.assign(new vscode.InlayHint(solution.rangeOf(step).end, note), { paddingLeft: true })
      : [];
  });
}
