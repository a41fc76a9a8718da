import * as vscode from "vscode";
import type { StepLevel } from "../../scoring/types";
import type { Documents } from "./documents";
import type { RatedSolution } from "./rated-solution";
import { labelWords, LEVEL_WORDS } from "./wording";

const VERDICTS: Partial<Record<StepLevel, string>> = { "first-error": " ◀ first error?", proved: " ◀ wrong" };

/** Each step's score and label, at its end. They are inlay hints, since VS Code wraps those and clips a decoration. */
export function provideStepNotes(documents: Documents): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const provider = vscode.languages.registerInlayHintsProvider("*", {
    onDidChangeInlayHints: changed.event,
    provideInlayHints(document, range) {
      const rated = documents.get(document);
      if (!rated || rated.isStale) return [];
      return rated.solutions.flatMap(notesOf).filter(({ position }) => range.contains(position));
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
  return levels.flatMap((level, step) => {
    const label = labelWords(known.labels.steps[step], known.labeller);
    // Among a trace's hundreds of steps, a note on each would hide the few that matter.
    if (known.trace && !label && (level === "calm" || level === "unscored")) return [];
    const scored = known.rating?.steps[step];
    const score = scored?.score == null ? "–" : (scored.verdict ?? scored.score.toFixed(2));
    const words = level === "carried" ? LEVEL_WORDS.carried : score + (VERDICTS[level] ?? "");
    const hint = new vscode.InlayHint(solution.rangeOf(step).end, label ? `${words} · ${label}` : words);
    return Object.assign(hint, { paddingLeft: true });
  });
}
