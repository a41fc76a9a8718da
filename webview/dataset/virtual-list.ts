import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Entry, Page } from "../../src/engine/workbench/types";
import type { Navigator } from "./navigator";

/** Browsers cap an element's height, so in a longer list a pixel of scrolling stands for more than a pixel of rows. */
const TALLEST = 8_000_000;
const MARGIN_ROWS = 20;

export interface ListProps {
  page: Page;
  navigator: Navigator;
  /** Changes when the list becomes another list, which is then shown from its top. */
  identity: unknown;
  onWindow(from: number, count: number): void;
}

interface VirtualList {
  /** For the element that scrolls. */
  scroller: { ref: RefObject<HTMLDivElement> } & Pick<
    JSX.HTMLAttributes<HTMLDivElement>,
    "tabIndex" | "onScroll" | "onKeyDown" | "aria-activedescendant"
  >;
  /** Of all the entries together. */
  height: number;
  drawn: { entry: Entry; position: number; id: string; top: number; isSelected: boolean }[];
}

/** Gives only the entries in sight, and asks for the range around them. `headHeight` is that of a sticky header. */
export function useVirtualList(
  { page, navigator, identity, onWindow }: ListProps,
  rowHeight: number,
  headHeight = 0,
): VirtualList {
  const list = useRef<HTMLDivElement>(null);
  const [{ top, height }, setViewport] = useState({ top: 0, height: 800 });
  const measure = (): void =>
    setViewport({ top: list.current!.scrollTop, height: list.current!.clientHeight - headHeight });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(list.current!);
    return () => observer.disconnect();
  }, []);

  const fullHeight = page.total * rowHeight;
  const scale = fullHeight > TALLEST ? (fullHeight - height) / (TALLEST - height) : 1;
  const first = Math.floor((top * scale) / rowHeight);
  const visible = Math.max(1, Math.ceil(height / rowHeight) + 1);
  const from = Math.max(0, Math.floor(first / MARGIN_ROWS) - 1) * MARGIN_ROWS;
  useLayoutEffect(() => onWindow(from, visible + 3 * MARGIN_ROWS), [from, visible]);
  useLayoutEffect(() => void (list.current!.scrollTop = 0), [identity]);

  const open = navigator.row;
  const selectedAt = open && page.selected?.row === open.row ? page.selectedAt : -1;
  useLayoutEffect(() => {
    const y = selectedAt * rowHeight;
    if (selectedAt < 0) return;
    if (y < top * scale) list.current!.scrollTop = y / scale;
    else if (y + rowHeight > top * scale + height)
      list.current!.scrollTop = Math.ceil((y + rowHeight - height) / scale);
  }, [page.selected?.row, page.selected?.attempt]);

  function onKeyDown(event: KeyboardEvent): void {
    const moves: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: visible - 2,
      PageUp: 2 - visible,
      End: page.total + 1,
      Home: -page.total - 1,
    };
    if (!(event.key in moves) || !list.current!.matches(":focus-visible")) return;
    event.preventDefault();
    navigator.move(moves[event.key]);
  }

  const drawn = page.entries.flatMap((entry, at) => {
    const position = page.from + at;
    if (position < first || position >= first + visible) return [];
    const isList = page.mode === "list";
    return {
      entry,
      position,
      id: isList ? `row-${entry.row}` : `sample-${entry.row}-${entry.attempt}`,
      top: top + position * rowHeight - top * scale,
      isSelected: entry.row === open?.row && (isList || entry.attempt === open.attempt),
    };
  });
  const active = drawn.find(({ isSelected }) => isSelected)?.id;
  return {
    scroller: { ref: list, tabIndex: 0, onScroll: measure, onKeyDown, "aria-activedescendant": active },
    height: Math.min(fullHeight, TALLEST),
    drawn,
  };
}
