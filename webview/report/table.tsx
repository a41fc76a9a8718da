import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Estimate } from "../../src/evaluate/types";
import { number } from "../shared/format";
import { isInEditor, post } from "../shared/host";
import { Button } from "../shared/toolkit";

const ROWS_AT_ONCE = 25;

/** The first column names each row. Long tables grow on request. */
export function Table({ head, rows }: { head: string[]; rows: ComponentChildren[][] }): VNode {
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  if (rows.length === 0) return <p class="muted">There are none.</p>;
  return (
    <div class="table" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {head.map((title) => (
              <th scope="col">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map(([name, ...cells]) => (
            <tr>
              <th scope="row">{name}</th>
              {cells.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <Button quiet onClick={() => setShown(shown * 4)}>
          Show more of {number(rows.length)}
        </Button>
      )}
    </div>
  );
}

/** A figure and its 95% interval; out of 100 unless `digits` says that it is to be shown as it is. */
export function Figure({ of, digits }: { of: Estimate | number | null | undefined; digits?: number }): VNode {
  const text = (value: number): string =>
    (digits ? value.toFixed(digits) : (value * 100).toFixed(1)).replace("-", "−");
  if (of == null || typeof of === "number") return <>{of == null ? "–" : text(of)}</>;
  return (
    <>
      <strong>{text(of.value)}</strong>{" "}
      <span class="muted">
        ({text(of.low)} to {text(of.high)})
      </span>
    </>
  );
}

export function RowLink({
  file,
  row,
  attempt,
  children,
}: {
  file: string;
  row: number;
  attempt?: number;
  children: ComponentChildren;
}): VNode {
  if (!isInEditor) return <>{children}</>;
  return (
    <button
      class="link excerpt"
      title="Open this row"
      onClick={() => post({ type: "openRow", file, row, attempt })}
    >
      {children}
    </button>
  );
}
