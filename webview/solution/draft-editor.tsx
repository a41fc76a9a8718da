import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Draft } from "./draft";
import type { Labeller } from "./labeller";

/** A plain text area, since the toolkit's takes the focus a frame late, and keys pressed in between would miss it. */
export function DraftEditor({ labeller, draft }: { labeller: Labeller; draft: Draft }): VNode {
  const field = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    const area = field.current!;
    area.focus();
    area.scrollIntoView({ block: "nearest" });
    area.setSelectionRange(area.value.length, area.value.length);
    // Not when the focus leaves: closing then would move the page under the click that took it.
    const finishOutside = ({ target }: Event): void => {
      if (!area.parentElement!.contains(target as Node)) labeller.finishDraft();
    };
    addEventListener("click", finishOutside, true);
    addEventListener("keydown", finishOutside, true);
    return () => {
      removeEventListener("click", finishOutside, true);
      removeEventListener("keydown", finishOutside, true);
    };
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey } = event;
    // A shortcut of VS Code's may close the view.
    if ((ctrlKey || metaKey) && /^[^acvxyz]$/i.test(key)) labeller.saveDraft();
    if (event.isComposing || !(key === "Escape" || (key === "Enter" && !shiftKey))) return;
    event.preventDefault();
    labeller.type(event);
    field.current!.closest<HTMLElement>(".step")?.focus();
  }
  return (
    <label class="draft">
      {draft.kind === "note" ? "Note" : "The step as it should be"}{" "}
      <span class="muted">(Enter saves, Shift+Enter breaks the line, Escape cancels)</span>
      <textarea
        ref={field}
        rows={3}
        value={draft.text}
        onInput={({ currentTarget }) => (draft.text = currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => labeller.draft === draft && labeller.saveDraft()}
      />
    </label>
  );
}
