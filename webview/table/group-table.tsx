import type { VNode } from "preact";
import type { Summary } from "../../src/columns/types";
import type { OfferedColumn, Groups } from "../../src/engine/workbench/types";
import { number, percent, plural } from "../shared/format";
import type { View } from "./view";

/** The samples summed up by one column. Choosing a group narrows the list to it. */
export function GroupTable({ view, groups }: { view: View; groups: Groups }): VNode {
  const { column, measures, shown, more } = groups;
  const formats = measures.map((name, at) =>
    formatOf(
      view.column(name),
      shown.map(({ means }) => means[at].mean ?? 0),
    ),
  );
  return (
    <div class="group-table">
      <table aria-label={`Groups by ${column}`}>
        <thead>
          <tr>
            <th>{column}</th>
            <th>samples{groups.isPartial && " so far"}</th>
            {measures.map((name) => (
              <>
                <th title={`The mean of ${name}`}>{name}</th>
                <th class="muted interval">95%</th>
              </>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map(({ title, filter, samples, means }) => (
            <tr class={view.has(filter) ? "chosen" : undefined} onClick={() => view.toggle(filter)}>
              <th scope="row" title={title}>
                <button class="excerpt" aria-pressed={view.has(filter)}>
                  {title}
                </button>
              </th>
              <td>{number(samples)}</td>
              {means.map((mean, at) => (
                <MeanCell {...mean} samples={samples} format={formats[at]} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {more > 0 && <p class="muted">And {plural(more, "smaller group")}.</p>}
    </div>
  );
}

/** All of a column's means get the same decimals, so that they line up. */
function formatOf(column: OfferedColumn | undefined, means: number[]): (value: number) => string {
  if (column?.type === "boolean") return (share) => percent(share, 0);
  const largest = Math.max(...means.map(Math.abs));
  // Advantages sum to zero, but for rounding.
  const digits = largest < 1e-6 ? 2 : Math.max(0, 2 - Math.floor(Math.log10(largest)));
  const format = new Intl.NumberFormat("en-US", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: "negative",
  });
  return (value) => format.format(value).replace("-", "−");
}

function MeanCell({
  mean,
  low,
  high,
  known,
  samples,
  format,
}: Summary & { samples: number; format(value: number): string }): VNode {
  const interval = low === null || high === null ? "" : `${format(low)} to ${format(high)}`;
  const unknown = mean !== null && known < samples ? `${number(samples - known)} unknown` : "";
  return (
    <>
      <td title={interval && `95% interval: ${interval}`}>
        {unknown && <span class="muted unknown">{unknown}</span>} {mean === null ? "–" : format(mean)}
      </td>
      <td class="muted interval">{interval}</td>
    </>
  );
}
