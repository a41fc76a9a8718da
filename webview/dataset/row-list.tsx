import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Page, RowSummary } from "../../src/engine/workbench/types";
import { number, plural, score } from "../shared/format";
import { LevelMark } from "../shared/levels";
import { RichText } from "../shared/rich-text";
import type { Navigator } from "./navigator";

const ROW_HEIGHT = 48;
/** Browsers cap an element's height, so in a longer list a pixel of scrolling stands for more than a pixel of rows. */
const TALLEST = 8_000_000;
const MARGIN_ROWS = 20;

interface Props {
  page: Page;
  /** In the whole file. */
  rowCount: number;
  navigator: Navigator;
  /** Changes when the list becomes another list, which is then shown from its top. */
  identity: unknown;
  onWindow(from: number, count: number): void;
}

/** Draws only the rows in sight, and asks for the range around them. */
export function RowList({ page, rowCount, navigator, identity, onWindow }: Props): VNode {
  const list = useRef<HTMLDivElement>(null);
  const [{ top, height }, setViewport] = useState({ top: 0, height: 800 });
  const measure = (): void =>
    setViewport({ top: list.current!.scrollTop, height: list.current!.clientHeight });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(list.current!);
    return () => observer.disconnect();
  }, []);

  const fullHeight = page.total * ROW_HEIGHT;
  const scale = fullHeight > TALLEST ? (fullHeight - height) / (TALLEST - height) : 1;
  const first = Math.floor((top * scale) / ROW_HEIGHT);
  const visible = Math.ceil(height / ROW_HEIGHT) + 1;
  const from = Math.max(0, Math.floor(first / MARGIN_ROWS) - 1) * MARGIN_ROWS;
  useLayoutEffect(() => onWindow(from, visible + 3 * MARGIN_ROWS), [from, visible]);
  useLayoutEffect(() => void (list.current!.scrollTop = 0), [identity]);

  const selected = navigator.row?.row;
  const selectedAt = page.selected === selected ? page.selectedAt : -1;
  useLayoutEffect(() => {
    const y = selectedAt * ROW_HEIGHT;
    if (selectedAt < 0) return;
    if (y < top * scale) list.current!.scrollTop = y / scale;
    else if (y + ROW_HEIGHT > top * scale + height)
      list.current!.scrollTop = Math.ceil((y + ROW_HEIGHT - height) / scale);
  }, [page.selected]);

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

  const positions = Array.from(
    { length: Math.max(0, Math.min(visible, page.total - first)) },
    (_, at) => first + at,
  );
  const isSelectedDrawn = positions.includes(selectedAt);
  return (
    <div
      class="row-list"
      ref={list}
      role="listbox"
      aria-label="Rows"
      tabIndex={0}
      aria-activedescendant={isSelectedDrawn ? `row-${selected}` : undefined}
      onScroll={measure}
      onKeyDown={onKeyDown}
    >
      <div
        role="presentation"
        style={{ height: Math.min(fullHeight, TALLEST), "--number-width": `${number(rowCount).length}ch` }}
      >
        {positions.map((position) => {
          const row = page.rows[position - page.from];
          const style = { top: top + position * ROW_HEIGHT - top * scale, height: ROW_HEIGHT };
          return (
            row && (
              <div
                key={row.row}
                id={`row-${row.row}`}
                class="list-row"
                style={style}
                role="option"
                aria-selected={row.row === selected}
                aria-posinset={position + 1}
                aria-setsize={page.total}
                onClick={() => navigator.open(row.row)}
              >
                <RowCells row={row} isBlind={navigator.labeller.isBlind} />
              </div>
            )
          );
        })}
      </div>
    </div>
  );
}

function RowCells({ row, isBlind }: { row: RowSummary; isBlind: boolean }): VNode {
  const isRated = !isBlind && row.strip.some(({ level }) => level !== "unscored");
  return (
    <>
      <div class="row">
        <span class="row-number">{number(row.row + 1)}</span>
        <span class={`excerpt${row.isError ? " coloured level-proved" : ""}`} title={row.id ?? undefined}>
          {row.isError ? row.excerpt : <RichText text={row.excerpt} inline flat />}
        </span>
      </div>
      <div class="row details">
        <span class="row-number">
          {(isRated || (row.mishap && !isBlind)) && (
            <LevelMark level={row.mishap && row.firstError === null ? "doubtful" : row.level} />
          )}
        </span>
        {(isRated || (row.outcome && !isBlind)) && row.score !== null && (
          <span class={`score coloured level-${row.level}`}>
            {row.verdict
              ? { correct: "pass", neutral: "pass", incorrect: "fail" }[row.verdict]
              : score(row.score)}
          </span>
        )}
        {isRated && (
          <span class="strip" aria-hidden="true">
            {row.strip.map(({ score: value, level }) => (
              <span class={`level-${level}`} style={{ height: `${100 - (value ?? 1) * 72}%` }} />
            ))}
          </span>
        )}
        <span class="muted">
          {isRated && row.firstError !== null ? `step ${row.firstError + 1} of ${row.size}` : sizeOf(row)}
        </span>
        <span class="spacer" />
        {!isBlind && row.mishap && <span class="chip label-1">{row.mishap}</span>}
        {!isBlind && row.field && <span class="chip field-value">{row.field}</span>}
        {!isBlind && row.answerCorrect === false && <span class="muted">wrong answer</span>}
        {row.flagged && <span class="chip label-1">flagged</span>}
        {row.labelled !== "none" && !row.flagged && (
          <span class="chip label1">{row.labelled === "done" ? "labelled" : "begun"}</span>
        )}
      </div>
    </>
  );
}

function sizeOf({ kind, size }: RowSummary): string {
  return kind === null
    ? "cannot be read"
    : plural(size, { solution: "step", preference: "response", pool: "sample" }[kind]);
}
