import type { VNode } from "preact";
import type { Entry, Query } from "../../src/engine/workbench/types";
import { number, percent, plural, score } from "../shared/format";
import { LevelMark } from "../shared/levels";
import { RichText } from "../shared/rich-text";
import { cellText } from "../table/cell-text";
import { type ListProps, useVirtualList } from "./virtual-list";

const ROW_HEIGHT = 48;

interface Props extends ListProps {
  /** In the whole file. */
  rowCount: number;
  order: Query["order"];
}

/** An entry for each row, with what is most worth knowing of it. */
export function RowList({ rowCount, order, ...list }: Props): VNode {
  const { page, navigator } = list;
  const { scroller, height, drawn } = useVirtualList(list, ROW_HEIGHT);
  return (
    <div {...scroller} class="row-list" role="listbox" aria-label="Rows">
      <div role="presentation" style={{ height, "--number-width": `${number(rowCount).length}ch` }}>
        {drawn.map(({ entry, position, id, top, isSelected }) => (
          <div
            key={id}
            id={id}
            class={`list-row${entry.isLeftOver ? " left-over" : ""}`}
            style={{ top, height: ROW_HEIGHT }}
            role="option"
            aria-selected={isSelected}
            aria-posinset={position + 1}
            aria-setsize={page.total}
            onClick={() => navigator.open(entry.row, entry.attempt)}
          >
            <RowCells row={entry} sortedBy={order?.column} isBlind={navigator.labeller.isBlind} />
          </div>
        ))}
      </div>
    </div>
  );
}

/** The list shows these in its own way, or they only stand for an order. */
const NEEDS_NO_CHIP = /^(?:\w+_order|score|steps|reward|row|problem)$/;

function RowCells({ row, sortedBy, isBlind }: { row: Entry; sortedBy?: string; isBlind: boolean }): VNode {
  const { cells } = row;
  const isRated = !isBlind && row.strip.some(({ level }) => level !== "unscored");
  const faults = isBlind ? [] : faultsOf(row);
  const error = isRated && row.firstError !== null && `step ${row.firstError + 1} of ${row.size}`;
  // In a narrow list the end is cut off.
  const facts = [error, ...(isBlind ? [] : factsOf(row)), !error && sizeOf(row)].filter(Boolean).join(" · ");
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
          {(cells.loop || cells.truncated) &&
          !isBlind &&
          row.kind === "solution" &&
          row.firstError === null ? (
            <LevelMark level="doubtful" />
          ) : (
            isRated && <LevelMark level={row.level} />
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
        <span class="muted excerpt spacer" title={facts}>
          {facts}
        </span>
        {faults.length > 0 && (
          <span class="chip label-1">
            {row.kind !== "solution" && "some: "}
            {faults.join(", ")}
          </span>
        )}
        {!isBlind && row.dispute && (
          <span class="chip level-doubtful" title={`Evidence against the judge: ${row.dispute}`}>
            disputed
          </span>
        )}
        {!isBlind && sortedBy && !NEEDS_NO_CHIP.test(sortedBy) && cells[sortedBy] != null && (
          <span class="chip field-value">
            {sortedBy} {cellText(cells[sortedBy])}
          </span>
        )}
        <LabelChip row={row} />
      </div>
    </>
  );
}

function LabelChip({ row: { cells, labelled } }: { row: Entry }): VNode | null {
  if (cells["label.flagged"]) return <span class="chip label-1">flagged</span>;
  if (labelled === "none") return null;
  return <span class="chip label1">{labelled === "done" ? "labelled" : "partly labelled"}</span>;
}

function sizeOf({ kind, size }: Entry): string {
  return kind === null
    ? "cannot be read"
    : plural(size, { solution: "step", preference: "response", pool: "sample" }[kind]);
}

function factsOf({ kind, cells: { correct, reward, failed_calls: failed } }: Entry): string[] {
  return [
    typeof reward === "number" && `${kind === "solution" ? "" : "mean "}reward ${cellText(reward)}`,
    typeof failed === "number" && failed > 0 && plural(failed, "failed call"),
    kind === "solution"
      ? correct !== null && !correct && "incorrect"
      : correct != null && `${percent(Number(correct), 0)} correct`,
  ].filter((fact) => fact !== false);
}

function faultsOf({ cells }: Entry): string[] {
  const faults = { loop: "loops", truncated: "truncated" };
  return Object.entries(faults).flatMap(([name, words]) => (cells[name] ? words : []));
}
