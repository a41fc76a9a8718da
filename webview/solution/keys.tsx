import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useReducer, useState } from "preact/hooks";
import type { Keyboard } from "../keys/keyboard";
import { plural } from "../shared/format";
import { recall, remember } from "../shared/host";
import type { Labeller } from "./labeller";

// The page's side of the keys. What they do is in ../keys.

/** Whether a press is meant for us: not typing in a field, and not one of VS Code's own shortcuts. */
function isForUs(event: KeyboardEvent): boolean {
  const isTyping = event
    .composedPath()
    .some((target) => target instanceof HTMLElement && target.matches("input, textarea, select"));
  // Windows reports AltGr, with which many keyboards type brackets and backslashes, as Ctrl and Alt.
  const isCommand = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  return !isTyping && !isCommand && !event.defaultPrevented;
}

export function listenToKeys(keyboard: Keyboard): void {
  addEventListener("keydown", (event) => {
    const { key, shiftKey } = event;
    if (isForUs(event) && keyboard.press({ key, shiftKey })) event.preventDefault();
  });
}

export function useLabeller(labeller: Labeller): void {
  const [, render] = useReducer((renders: number) => renders + 1, 0);
  useLayoutEffect(() => void (labeller.onChange = () => render(null)), [labeller]);
}

/** The keys that the bar shows until it is asked for all. */
const MAIN_KEYS = "nodabtjr.s123fgu";

export function KeyBar({ keyboard }: { keyboard: Keyboard }): VNode {
  const { awaited, heldKeys } = keyboard;
  const { shortcuts } = keyboard.target;
  const [showsAll, setShowsAll] = useState(recall("showsAllKeys", false));
  const toggle = (): void => setShowsAll((shown) => !shown);
  useEffect(() => remember("showsAllKeys", showsAll), [showsAll]);
  useEffect(() => {
    const listener = (event: KeyboardEvent): unknown => event.key === "?" && isForUs(event) && toggle();
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
  const shown = shortcuts.filter(({ keys }) => showsAll || MAIN_KEYS.includes(keys[0]));
  return (
    <footer class={`keys${showsAll ? " all" : ""}`} aria-label="Keys">
      {awaited && awaited !== "extension" && (
        <strong role="status">
          {plural(heldKeys, "key")} waiting for the {awaited}. Escape cancels.
        </strong>
      )}
      {[...shown, { keys: ["?"], title: showsAll ? "fewer" : "all keys" }].map(({ keys: [key], title }) => (
        <button key={key} tabIndex={-1} onClick={() => (key === "?" ? toggle() : keyboard.press({ key }))}>
          <kbd>{key === "Backspace" ? "⌫" : key.toUpperCase()}</kbd> {title}
        </button>
      ))}
    </footer>
  );
}
