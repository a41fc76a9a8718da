import type { VNode } from "preact";
import type { OfferedColumn, Distribution } from "../../src/engine/workbench/types";
import { Bar } from "../shared/controls";
import { number, percent, plural } from "../shared/format";
import { meanText, numberText } from "./cell-text";
import { Histogram } from "./histogram";
import type { View } from "./view";

interface Props {
  column: OfferedColumn;
  distribution: Distribution;
}

const knownIn = ({ buckets, others }: Distribution): number =>
  buckets.reduce((sum, { samples }) => sum + samples, others);

/** Under a column's name: its shape, and one figure. */
export function Sparkline({ column, distribution }: Props): VNode {
  const { buckets, others, missing, mean } = distribution;
  const known = knownIn(distribution);
  const tallest = Math.max(1, ...buckets.map(({ samples }) => samples));
  const trues = buckets.find(({ title }) => title === "true")?.samples ?? 0;
  const values = distribution.isRanges
    ? [buckets[0].filter.range![0], buckets.at(-1)!.filter.range![1]].map(numberText).join(" to ")
    : others > 0
      ? `over ${buckets.length} values`
      : plural(buckets.length, "value");
  const figure = {
    boolean: `${percent(trues / (known + missing.samples), 0)} true`,
    number: mean === null ? values : `mean ${meanText(mean, column)}`,
    text: values,
  }[column.type];
  return (
    <>
      {column.type === "boolean" ? (
        <span class="spark shares">
          <span style={{ flexGrow: trues }} />
          <span class="rest" style={{ flexGrow: known - trues }} />
          <span class="missing" style={{ flexGrow: missing.samples }} />
        </span>
      ) : (
        <span class="spark">
          {buckets.map(({ samples }) => (
            <span style={{ height: `${samples && Math.max(8, (100 * samples) / tallest)}%` }} />
          ))}
        </span>
      )}
      <span class="muted figure">
        {distribution.isPartial ? "reading…" : known > 0 ? figure : "no values"}
      </span>
    </>
  );
}

/** A column's values in full. Each is a filter. */
export function DistributionPanel({ view, column, distribution }: Props & { view: View }): VNode {
  const { buckets, isRanges, others, invalid, missing, mean } = distribution;
  const known = knownIn(distribution);
  const all = known + missing.samples;
  const listed = [...(isRanges ? [] : buckets), ...(missing.samples > 0 ? [missing] : [])];
  return (
    <div class="distribution">
      {isRanges && <Histogram view={view} column={column} bins={buckets} />}
      {listed.map(({ title, samples, filter }) => (
        <button class="row bucket" aria-pressed={view.has(filter)} onClick={() => view.toggle(filter)}>
          <span class="excerpt spacer" title={title}>
            {title}
          </span>
          <Bar share={samples / all} />
          <span class="count">{number(samples)}</span>
          <span class="count muted">{percent(samples / all, 0)}</span>
        </button>
      ))}
      {distribution.isPartial && <p class="muted">Of the samples that have been read so far.</p>}
      {others > 0 && <p class="muted">{plural(others, "sample")} with rarer values.</p>}
      {invalid > 0 && (
        <p class="muted">{plural(invalid, "sample")} with NaN, an infinity or text in place of a number.</p>
      )}
      {column.type === "number" && mean !== null && (
        <p class="muted">
          The mean of {plural(known, "sample")} is {meanText(mean, column)}.
        </p>
      )}
    </div>
  );
}
