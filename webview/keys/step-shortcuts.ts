import type { Labeller } from "../solution/labeller";
import { isFoldable } from "../trace/folds";
import type { Awaited, Shortcut } from "./keyboard";

/** The keys that act on the steps on show. */
export function stepShortcuts(labeller: Labeller): Shortcut[] {
  const { view } = labeller;
  if (!view) return [];
  const onSolution = [
    { keys: ["x"], title: "bad problem", run: () => labeller.toggleFlag() },
    { keys: ["e"], title: "explain", run: () => labeller.act({ type: "explain" }) },
  ];
  if (view.steps.length === 0) return onSolution;
  return [
    { keys: ["j", "ArrowDown"], title: "down", run: () => labeller.moveBy(1) },
    { keys: ["k", "ArrowUp"], title: "up", run: () => labeller.moveBy(-1) },
    ...(labeller.isBlind ? [] : [{ keys: ["r"], title: "to the error", run: () => labeller.moveToError() }]),
    ...(view.trace || view.moves ? landmarkShortcuts(labeller) : []),
    ...(view.trace ? traceShortcuts(labeller) : []),
    { keys: ["1", "+"], title: "good", run: () => labeller.labelAndAdvance(1) },
    { keys: ["2", "0"], title: "neutral", run: () => labeller.labelAndAdvance(0) },
    { keys: ["3", "-"], title: "wrong", run: () => labeller.labelAndAdvance(-1) },
    { keys: ["Backspace", "Delete"], title: "clear", run: () => labeller.label(null) },
    { keys: ["f"], title: "first error here", run: () => labeller.firstErrorHere() },
    { keys: ["g"], title: "all good", run: () => labeller.allGood() },
    { keys: ["y"], title: "accept model", run: () => labeller.acceptSuggestion() },
    { keys: ["m"], title: "note", run: () => labeller.startDraft("note") },
    { keys: ["c"], title: "correct", run: () => labeller.startDraft("correction") },
    ...onSolution,
  ];
}

/** What a key of `stepShortcuts` must wait for, so that it does the same whenever it is pressed. */
export function awaitedByStepKey(labeller: Labeller, key: string): Awaited | undefined {
  const { view } = labeller;
  if (!view || view.steps.length === 0) return undefined;
  // These start from the labels as they stand.
  if (labeller.isAwaitingAnswers && ["x", "m", "c", "y"].includes(key)) return "extension";
  if (view.rating || view.ratingError) return undefined;
  // A trace's folds and loops decide where the cursor goes.
  const followsOutline = /^[szw.,]$/.test(key) || (isFoldable(view) && MOVES_OR_LABELS.test(key));
  if (followsOutline && !(view.checks ?? view.trace ?? view.moves)) return "outline";
  if (labeller.isBlind) return undefined;
  return (key === "y" && !labeller.judged) || (key === "r" && view.firstMarked < 0) ? "rating" : undefined;
}

const MOVES_OR_LABELS = /^(?:[jk0-3+\-fmc]|Arrow(?:Up|Down)|Backspace|Delete)$/;

function landmarkShortcuts(labeller: Labeller): Shortcut[] {
  return [
    { keys: ["."], title: "next highlight", run: () => labeller.moveToLandmark(1) },
    { keys: [","], title: "previous highlight", run: () => labeller.moveToLandmark(-1) },
  ];
}

function traceShortcuts(labeller: Labeller): Shortcut[] {
  return [
    {
      keys: ["s"],
      title: labeller.isOnSection ? "by step" : "by section",
      run: () => labeller.toggleSectionMode(),
    },
    { keys: ["z"], title: "fold", run: () => labeller.toggleFold() },
    { keys: ["w"], title: "fold all", run: () => labeller.toggleAllFolds() },
  ];
}
