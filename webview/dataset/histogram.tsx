import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { plural, score } from "../shared/format";

type Range = [number, number] | null;

/** The rows' scores. Drag across it to filter, or use the arrow keys with Shift; Escape or a second click clears. */
export function Histogram({
  bins,
  range,
  onRange,
}: {
  bins: number[];
  range: Range;
  onRange(range: Range): void;
}): VNode {
  const [drag, setDrag] = useState<[anchor: number, head: number] | null>(null);
  const [keyed, setKeyed] = useState([0, -1]);
  const rangeOf = ([a, b]: number[]): Range => [
    Math.min(a, b) / bins.length,
    (Math.max(a, b) + 1) / bins.length,
  ];
  const clamp = (bin: number): number => Math.max(0, Math.min(bins.length - 1, bin));
  const shown = drag ? rangeOf(drag) : range;
  const tallest = Math.max(1, ...bins);

  function binAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    return clamp(Math.floor(((clientX - left) / width) * bins.length));
  }
  function onPointerDown(event: PointerEvent): void {
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    setDrag([binAt(event), binAt(event)]);
  }
  function onPointerUp(event: PointerEvent): void {
    const chosen = rangeOf([drag?.[0] ?? binAt(event), binAt(event)]);
    onRange(String(chosen) === String(range) ? null : chosen);
    setDrag(null);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const by = { ArrowLeft: -1, ArrowRight: 1, Escape: 0 }[event.key];
    if (by === undefined) return;
    event.preventDefault();
    const head = clamp(keyed[1] + by);
    const next = [event.shiftKey ? keyed[0] : head, head];
    setKeyed(next);
    onRange(by === 0 ? null : rangeOf(next));
  }

  return (
    <div class="histogram">
      <div
        class="bins"
        role="group"
        tabIndex={0}
        aria-label="Scores. Arrow keys pick a range, Shift widens it, Escape clears it."
        onPointerDown={onPointerDown}
        onPointerMove={(event) => drag && setDrag([drag[0], binAt(event)])}
        onPointerUp={onPointerUp}
        onKeyDown={onKeyDown}
      >
        {bins.map((rows, bin) => {
          const middle = (bin + 0.5) / bins.length;
          const state = !shown ? "" : middle > shown[0] && middle < shown[1] ? "inside" : "outside";
          return (
            <span
              class={state}
              title={`${score(bin / bins.length)} to ${score((bin + 1) / bins.length)}: ${plural(rows, "row")}`}
            >
              <span style={{ height: `${rows && Math.max(4, (100 * rows) / tallest)}%` }} />
            </span>
          );
        })}
      </div>
      <div class="row muted axis">
        <span>0</span>
        <span aria-live="polite">
          {shown ? `scores ${score(shown[0])} to ${score(shown[1])}` : "drag to filter by score"}
        </span>
        <span>1</span>
      </div>
    </div>
  );
}
