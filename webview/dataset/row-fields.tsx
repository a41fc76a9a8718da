import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { OtherFields } from "../../src/datasets/types";
import { recall, remember } from "../shared/host";

/** At first, as many are shown as take about this many characters, so that the steps keep their room. */
const ROOM = 56;
/** A window narrower than this has room for only one. */
const NARROW = 760;
const TELLING = /reward|step|model|subject|score|acc|advantage|correct|match|epoch|level/i;

/** A row's other fields. Each is a button that finds the rows with the same value. */
export function RowFields({
  fields = {},
  onFilter,
}: {
  fields?: OtherFields;
  onFilter(name: string, value: OtherFields[string]): void;
}): VNode | null {
  const [showsAll, setShowsAll] = useState(recall("showsAllFields", false));
  // The view already says which file the row is in.
  const all = Object.entries(fields).filter(([name]) => name !== "file");
  const rankOf = (name: string): number =>
    Number(!TELLING.test(name)) + 2 * Math.min(2, name.split(".").length - 1);
  all.sort(([a], [b]) => rankOf(a) - rankOf(b));
  if (all.length === 0) return null;
  let used = 0;
  const few = all.filter(
    ([name, value], at) =>
      (used += name.length + Math.min(String(value).length, typeof value === "number" ? 6 : 40) + 4) <=
        (innerWidth < NARROW ? 0 : ROOM) || at === 0,
  );
  function toggle(): void {
    remember("showsAllFields", !showsAll);
    setShowsAll(!showsAll);
  }
  return (
    <div class={`row wrap row-fields${showsAll ? " all" : ""}`} role="group" aria-label="Other fields">
      {(showsAll ? all : few).map(([name, value]) => (
        <button
          class="chip"
          title={`Show the samples with ${name} = ${value}`}
          onClick={() => onFilter(name, value)}
        >
          <span class="muted">{name}</span>{" "}
          {typeof value === "number" && !Number.isInteger(value)
            ? Number(value.toPrecision(4))
            : String(value)}
        </button>
      ))}
      {all.length > few.length && (
        <button class="link" onClick={toggle}>
          {showsAll ? "fewer" : `${all.length - few.length} more`}
        </button>
      )}
    </div>
  );
}
