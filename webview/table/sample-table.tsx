import type { VNode } from "preact";
import { countedFromOne } from "../../src/engine/workbench/query";
import type { OfferedColumn, Entry, Overview, WorkbenchStatus } from "../../src/engine/workbench/types";
import { type ListProps, useVirtualList } from "../dataset/virtual-list";
import { number, score } from "../shared/format";
import { LevelMark } from "../shared/levels";
import { AnswerText, RichText } from "../shared/rich-text";
import { cellText } from "./cell-text";
import { ColumnHead } from "./column-head";
import type { View } from "./view";

const ROW_HEIGHT = 26;
const HEAD_HEIGHT = 62;
/** Booleans for which one value is bad news. */
const BAD: Record<string, boolean> = { correct: false, loop: true, truncated: true, empty: true };

interface Props extends ListProps {
  view: View;
  status: WorkbenchStatus;
  overview?: Overview;
}

/** A line for each sample, under the chosen columns. */
export function SampleTable({ view, status, overview, ...list }: Props): VNode {
  const { page, navigator } = list;
  const { scroller, height, drawn } = useVirtualList(list, ROW_HEIGHT, HEAD_HEIGHT);
  const columns = page.columns.flatMap((name) => view.column(name) ?? []);
  const hasPools = status.samples > status.surveyed;
  const placeWidth = 28 + 7 * (number(status.rows).length + (hasPools ? 4 : 0));
  const widths = columns.map((column) => view.query.widths?.[column.name] ?? usualWidth(column));
  const tracks = columns.map(({ name, isLong }, at) =>
    isLong && !view.query.widths?.[name] ? `minmax(${widths[at]}px, 1fr)` : `${widths[at]}px`,
  );
  const style = {
    "--tracks": [`${placeWidth}px`, ...tracks].join(" "),
    "--width": `${widths.reduce((sum, width) => sum + width, placeWidth)}px`,
  };
  return (
    <div
      {...scroller}
      class="sample-table"
      style={style}
      role="grid"
      aria-label="Samples"
      aria-rowcount={page.total + 1}
    >
      <div class="table-line table-head" role="row" aria-rowindex={1} style={{ height: HEAD_HEIGHT }}>
        <div
          class="table-place muted"
          role="columnheader"
          title={hasPools ? "The row, and the sample within it" : undefined}
        >
          Row
        </div>
        {columns.map((column) => (
          <ColumnHead
            key={column.name}
            view={view}
            column={column}
            shown={page.columns}
            distribution={overview?.distributions[column.name]}
          />
        ))}
      </div>
      <div class="table-body" role="presentation" style={{ height }}>
        {drawn.map(({ entry, position, id, top, isSelected }) => (
          <div
            key={id}
            id={id}
            class={`table-line${entry.isLeftOver ? " left-over" : ""}`}
            style={{ top, height: ROW_HEIGHT }}
            role="row"
            aria-rowindex={position + 2}
            aria-selected={isSelected}
            onClick={() => navigator.open(entry.row, entry.attempt)}
          >
            <div class="table-place muted" role="rowheader">
              {number(entry.row + 1)}
              {entry.kind !== "solution" && entry.kind !== null && ` · ${entry.attempt + 1}`}
            </div>
            {entry.kind === null ? (
              <div class="table-cell unreadable excerpt coloured level-proved" role="gridcell">
                {entry.excerpt}
              </div>
            ) : (
              columns.map((column) => <TableCell column={column} entry={entry} />)
            )}
          </div>
        ))}
      </div>
    </div>
  );
}

function usualWidth({ name, type, isLong }: OfferedColumn): number {
  return isLong ? 250 : Math.min(240, Math.max(type === "text" ? 108 : 88, 28 + 8 * name.length));
}

function TableCell({ column: { name, type }, entry }: { column: OfferedColumn; entry: Entry }): VNode {
  const value = entry.cells[name] ?? null;
  const counted = countedFromOne(name, value);
  let content: VNode | string = cellText(value);
  let look = value === null || value === false ? "muted" : "";
  let title = value === null ? undefined : String(value);
  if (typeof value === "boolean" && BAD[name] === value) look = "coloured level-proved";
  else if (name === "correct" && value) look = "coloured level-calm";
  else if (counted !== undefined) {
    content = counted;
    title = `${value} in expressions and files, which count from 0`;
  } else if (typeof value === "number" && name === "score")
    content = (
      <>
        <LevelMark level={entry.level} /> {score(value)}
      </>
    );
  else if (typeof value === "string" && (name === "answer" || name === "gold"))
    content = <AnswerText answer={value} />;
  else if (typeof value === "string" && (name === "problem" || name === "response"))
    content = <RichText text={value} inline flat />;
  return (
    <div class={`table-cell ${type} ${look}`} role="gridcell" title={title}>
      <span class="excerpt">{content}</span>
    </div>
  );
}
