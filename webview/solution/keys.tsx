import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { recall, remember } from "../shared/host";
import type { Labeller } from "./labeller";

export interface Shortcut {
  /** As `KeyboardEvent.key` names them; the first is the one shown. */
  keys: string[];
  title: string;
  run(): void;
}

export function stepShortcuts(labeller: Labeller): Shortcut[] {
  return [
    { keys: ["j", "ArrowDown"], title: "down", run: () => labeller.view && labeller.moveBy(1) },
    { keys: ["k", "ArrowUp"], title: "up", run: () => labeller.view && labeller.moveBy(-1) },
    ...(labeller.view?.trace || labeller.view?.moves ? landmarkShortcuts(labeller) : []),
    ...(labeller.view?.trace ? traceShortcuts(labeller) : []),
    { keys: ["1", "+"], title: "good", run: () => labeller.labelAndAdvance(1) },
    { keys: ["2", "0"], title: "neutral", run: () => labeller.labelAndAdvance(0) },
    { keys: ["3", "-"], title: "wrong", run: () => labeller.labelAndAdvance(-1) },
    { keys: ["Backspace", "Delete"], title: "clear", run: () => labeller.label(null) },
    { keys: ["f"], title: "first error here", run: () => labeller.firstError(labeller.cursor) },
    { keys: ["g"], title: "all good", run: () => labeller.firstError(null) },
    { keys: ["y"], title: "accept model", run: () => labeller.acceptSuggestion() },
    { keys: ["m"], title: "note", run: () => labeller.write("note") },
    { keys: ["c"], title: "correct", run: () => labeller.write("correction") },
    { keys: ["x"], title: "bad problem", run: () => labeller.toggleFlag() },
    { keys: ["e"], title: "explain", run: () => labeller.act({ type: "explain" }) },
  ];
}

function landmarkShortcuts(labeller: Labeller): Shortcut[] {
  return [
    { keys: ["."], title: "next of note", run: () => labeller.moveToLandmark(1) },
    { keys: [","], title: "previous of note", run: () => labeller.moveToLandmark(-1) },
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

/** The key of a press that is meant for us: not typing in a field, and not one of VS Code's own shortcuts. */
export function keyOf(event: KeyboardEvent): string | undefined {
  const isTyping = event
    .composedPath()
    .some((target) => target instanceof HTMLElement && target.matches("input, textarea, select"));
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return undefined;
  return event.key.length === 1 ? event.key.toLowerCase() : event.key;
}

export function shortcutFor(key: string | undefined, shortcuts: Shortcut[]): Shortcut | undefined {
  return shortcuts.find(({ keys }) => keys.includes(key ?? ""));
}

/** The keys that the bar shows until it is asked for all. */
const MAIN_KEYS = "nodabtj.s123fgu";

export function KeyBar({ shortcuts }: { shortcuts: Shortcut[] }): VNode {
  const [showsAll, setShowsAll] = useState(recall("showsAllKeys", false));
  const toggle = (): void => setShowsAll((shown) => !shown);
  useEffect(() => remember("showsAllKeys", showsAll), [showsAll]);
  useEffect(() => {
    const listener = (event: KeyboardEvent): unknown => keyOf(event) === "?" && toggle();
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
  const shown = shortcuts.filter(({ keys }) => showsAll || MAIN_KEYS.includes(keys[0]));
  return (
    <footer class="keys" aria-label="Keys">
      {[...shown, { keys: ["?"], title: showsAll ? "fewer" : "all keys", run: toggle }].map(
        ({ keys: [key], title, run }) => (
          <button key={key} tabIndex={-1} onClick={run}>
            <kbd>{key === "Backspace" ? "⌫" : key.toUpperCase()}</kbd> {title}
          </button>
        ),
      )}
    </footer>
  );
}
