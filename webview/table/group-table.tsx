import type { VNode } from "preact";
import type { Summary } from "../../src/columns/types";
import type { OfferedColumn, Groups } from "../../src/engine/workbench/types";
import { number, plural } from "../shared/format";
import { meanText } from "./cell-text";
import type { View } from "./view";

/** The samples summed up by one column. Choosing a group narrows the list to it. */
export function GroupTable({ view, groups }: { view: View; groups: Groups }): VNode {
  const { column, measures, shown, more } = groups;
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
                <MeanCell {...mean} samples={samples} column={view.column(measures[at])} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {more > 0 && <p class="muted">And {plural(more, "smaller group")}.</p>}
    </div>
  );
}

function MeanCell({
  mean,
  low,
  high,
  known,
  samples,
  column,
}: Summary & { samples: number; column?: OfferedColumn }): VNode {
  const interval =
    low === null || high === null ? "" : `${meanText(low, column)} to ${meanText(high, column)}`;
  const unknown = mean !== null && known < samples ? `${number(samples - known)} unknown` : "";
  return (
    <>
      <td title={interval && `95% interval: ${interval}`}>
        {unknown && <span class="muted unknown">{unknown}</span>} {meanText(mean, column)}
      </td>
      <td class="muted interval">{interval}</td>
    </>
  );
}
