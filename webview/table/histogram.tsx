import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { rangeFilter } from "../../src/engine/workbench/query";
import type { Bucket, OfferedColumn, Filter } from "../../src/engine/workbench/types";
import { plural } from "../shared/format";
import { numberText } from "./cell-text";
import type { View } from "./view";

/** A column's ranges. Drag across it to filter, or use the arrow keys with Shift; Escape or a second click clears. */
export function Histogram({
  view,
  column,
  bins,
}: {
  view: View;
  column: OfferedColumn;
  bins: Bucket[];
}): VNode {
  const [drag, setDrag] = useState<[anchor: number, head: number] | null>(null);
  const [keyed, setKeyed] = useState([0, -1]);
  function filterOf(ends: number[]): Filter {
    const [first, last] = [Math.min(...ends), Math.max(...ends)];
    const range: [number, number] = [bins[first].filter.range![0], bins[last].filter.range![1]];
    return rangeFilter(column, range, last === bins.length - 1);
  }
  const clamp = (bin: number): number => Math.max(0, Math.min(bins.length - 1, bin));
  const picked = view.query.filters.find((filter) => filter.column === column.name);
  const shown = (drag ? filterOf(drag) : picked)?.range;
  const whole = filterOf([0, bins.length - 1]).range!;
  const tallest = Math.max(1, ...bins.map(({ samples }) => samples));

  function binAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    return clamp(Math.floor(((clientX - left) / width) * bins.length));
  }
  function onPointerDown(event: PointerEvent): void {
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    setDrag([binAt(event), binAt(event)]);
  }
  function onPointerUp(event: PointerEvent): void {
    view.toggle(filterOf([drag?.[0] ?? binAt(event), binAt(event)]));
    setDrag(null);
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Escape" && picked) return view.remove(picked);
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by === undefined) return;
    event.preventDefault();
    const head = clamp(keyed[1] + by);
    const next = [event.shiftKey ? clamp(keyed[0]) : head, head];
    setKeyed(next);
    view.add(filterOf(next));
  }

  return (
    <div class="histogram">
      <div
        class="bins"
        role="group"
        tabIndex={0}
        aria-label={`Histogram of ${column.name}. Arrow keys pick a range, Shift widens it, Escape clears it.`}
        onPointerDown={onPointerDown}
        onPointerMove={(event) => drag && setDrag([drag[0], binAt(event)])}
        onPointerUp={onPointerUp}
        onKeyDown={onKeyDown}
      >
        {bins.map(({ title, samples, filter: { range } }) => (
          <span
            class={shown && (range![0] >= shown[0] && range![1] <= shown[1] ? "inside" : "outside")}
            title={`${title}: ${plural(samples, "sample")}`}
          >
            <span style={{ height: `${samples && Math.max(4, (100 * samples) / tallest)}%` }} />
          </span>
        ))}
      </div>
      <div class="row muted axis">
        <span>{numberText(whole[0])}</span>
        <span aria-live="polite">
          {shown ? shown.map(numberText).join(" to ") : `drag to filter by ${column.name}`}
        </span>
        <span>{numberText(whole[1])}</span>
      </div>
    </div>
  );
}
