import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

const MARGIN = 6;

interface Props {
  label: string;
  /** What its button shows, if not the label. */
  face?: ComponentChildren;
  class?: string;
  children(close: () => void): ComponentChildren;
}

/** A button that opens a panel below itself. While that is open, keys go to it and label nothing. */
export function Menu({ label, face, class: look = "control", children }: Props): VNode {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const panel = useRef<HTMLDivElement>(null);
  const close = (): void => setOpen(false);

  useLayoutEffect(() => {
    if (!isOpen) return;
    const { left, bottom } = button.current!.getBoundingClientRect();
    const { style, offsetWidth } = panel.current!;
    style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - offsetWidth - MARGIN))}px`;
    style.top = `${bottom + 2}px`;
    style.maxHeight = `${innerHeight - bottom - 2 * MARGIN}px`;
    (panel.current!.querySelector<HTMLElement>("input") ?? panel.current!).focus();
    function onPress(event: Event): void {
      if (![button, panel].some(({ current }) => event.composedPath().includes(current!))) close();
    }
    addEventListener("pointerdown", onPress);
    addEventListener("focusin", onPress);
    addEventListener("resize", close);
    return () => {
      removeEventListener("pointerdown", onPress);
      removeEventListener("focusin", onPress);
      removeEventListener("resize", close);
    };
  }, [isOpen]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || /^F\d/.test(event.key)) return;
    event.stopPropagation();
    if (event.key !== "Escape") return;
    close();
    button.current!.focus();
  }
  return (
    <>
      <button
        ref={button}
        class={look}
        title={face ? label : undefined}
        aria-haspopup="dialog"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <span class={face ? "unseen" : undefined}>{label}</span>
        {face}
      </button>
      {isOpen && (
        <div ref={panel} class="menu" role="dialog" aria-label={label} tabIndex={-1} onKeyDown={onKeyDown}>
          {children(close)}
        </div>
      )}
    </>
  );
}

export function MenuItem(props: { close(): void; onClick(): void; children: ComponentChildren }): VNode {
  function onClick(): void {
    props.close();
    props.onClick();
  }
  return (
    <button class="menu-item" onClick={onClick}>
      {props.children}
    </button>
  );
}
