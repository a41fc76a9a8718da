import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { OtherFields } from "../../src/datasets/types";
import type { FieldFilter } from "../../src/engine/workbench/types";
import { recall, remember } from "../shared/host";

const SHOWN_AT_FIRST = 6;
const TELLING = /reward|step|model|subject|score|acc|advantage|correct|match|epoch|level/i;

/** A row's other fields. Each is a button that finds the rows with the same value. */
export function RowFields({
  fields = {},
  onFilter,
}: {
  fields?: OtherFields;
  onFilter(filter: FieldFilter): void;
}): VNode | null {
  const [showsAll, setShowsAll] = useState(recall("showsAllFields", false));
  // The view already says which file the row is in.
  const all = Object.entries(fields).filter(([name]) => name !== "file");
  const rankOf = (name: string): number => (TELLING.test(name) ? 0 : 2) + Number(name.includes("."));
  all.sort(([a], [b]) => rankOf(a) - rankOf(b));
  if (all.length === 0) return null;
  function toggle(): void {
    remember("showsAllFields", !showsAll);
    setShowsAll(!showsAll);
  }
  return (
    <div class="row wrap row-fields" role="group" aria-label="Other fields">
      {all.slice(0, showsAll ? undefined : SHOWN_AT_FIRST).map(([name, value]) => (
        <button
          class="chip"
          title={`Show the rows with ${name} = ${value}`}
          onClick={() => onFilter({ name, relation: "=", value })}
        >
          <span class="muted">{name}</span>{" "}
          {typeof value === "number" && !Number.isInteger(value)
            ? Number(value.toPrecision(4))
            : String(value)}
        </button>
      ))}
      {all.length > SHOWN_AT_FIRST && (
        <button class="link" onClick={toggle}>
          {showsAll ? "fewer" : `${all.length - SHOWN_AT_FIRST} more`}
        </button>
      )}
    </div>
  );
}
