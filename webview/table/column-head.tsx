import type { VNode } from "preact";
import type { OfferedColumn, Distribution } from "../../src/engine/workbench/types";
import { DistributionPanel, Sparkline } from "./distribution";
import { Menu, MenuItem } from "./menu";
import type { View } from "./view";

const NARROWEST = 48;

interface Props {
  view: View;
  column: OfferedColumn;
  /** The table's columns, in order. */
  shown: string[];
  distribution?: Distribution;
}

/** A click on the name sorts, a click on the distribution opens it, and the right edge resizes. */
export function ColumnHead({ view, column, shown, distribution }: Props): VNode {
  const { name, about, type } = column;
  const { order, groupBy, widths } = view.query;
  const sorted = order?.column === name ? (order.isDescending ? "descending" : "ascending") : undefined;
  const nextOrder = sorted === "descending" ? null : { column: name, isDescending: sorted === "ascending" };
  const others = shown.filter((other) => other !== name);
  const at = shown.indexOf(name);
  const moveTo = (place: number) => () => view.change({ columns: others.toSpliced(place, 0, name) });

  function resize({ currentTarget, clientX, pointerId }: PointerEvent): void {
    const edge = currentTarget as HTMLElement;
    if (!edge.hasPointerCapture(pointerId)) return;
    const width = Math.round(clientX - edge.parentElement!.getBoundingClientRect().left);
    view.change({ widths: { ...widths, [name]: Math.max(NARROWEST, width) } });
  }
  return (
    <div class={`column-head ${type}`} role="columnheader" aria-sort={sorted}>
      <button
        class="row column-name"
        title={`${about}\nClick to sort`}
        onClick={() => view.change({ order: nextOrder })}
      >
        <span class="excerpt">{name}</span>
        {sorted && <span aria-hidden="true">{sorted === "ascending" ? "↑" : "↓"}</span>}
      </button>
      <Menu
        label={`Distribution and options of ${name}`}
        class="column-shape"
        face={
          distribution ? (
            <Sparkline column={column} distribution={distribution} />
          ) : (
            <span class="muted figure">⋯</span>
          )
        }
      >
        {(close) => (
          <>
            <p>
              <code>{name}</code> <span class="muted">{about}</span>
            </p>
            {distribution && <DistributionPanel view={view} column={column} distribution={distribution} />}
            <hr />
            <MenuItem
              close={close}
              onClick={() => view.change({ groupBy: groupBy === name ? undefined : name })}
            >
              {groupBy === name ? "Stop grouping" : "Group by this column"}
            </MenuItem>
            {at > 0 && (
              <MenuItem close={close} onClick={moveTo(at - 1)}>
                Move left
              </MenuItem>
            )}
            {at < others.length && (
              <MenuItem close={close} onClick={moveTo(at + 1)}>
                Move right
              </MenuItem>
            )}
            <MenuItem close={close} onClick={() => view.change({ columns: others })}>
              Hide this column
            </MenuItem>
          </>
        )}
      </Menu>
      <span
        class="column-edge"
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={resize}
      />
    </div>
  );
}
