import type { VNode } from "preact";
import type { FieldGroup, Page, Query } from "../../src/engine/workbench/types";
import { number, percent, score } from "../shared/format";
import { withFilters } from "./field-filters";

interface Props {
  name: string;
  groups: NonNullable<Page["groups"]>;
  query: Query;
  onQuery(change: Partial<Query>): void;
}

/** The rows summed up by one of their fields. Choosing a group narrows the list to it. */
export function FieldGroups({ name, groups: { shown, more }, query, onQuery }: Props): VNode {
  const { where = [] } = query;
  const own = JSON.stringify(where.filter((filter) => filter.name === name));
  const isChosen = (group: FieldGroup): boolean => JSON.stringify(group.where) === own;
  const toggle = (group: FieldGroup): void =>
    onQuery(
      isChosen(group)
        ? { where: where.filter((filter) => filter.name !== name) }
        : withFilters(query, group.where),
    );
  const share = (value: number | null): string => (value === null ? "–" : percent(value, 0));
  return (
    <div class="field-groups">
      <table>
        <thead>
          <tr>
            <th>{name}</th>
            <th>rows</th>
            <th title="The mean of the rows' scores">rating</th>
            <th title="Scored rows with a likely error">errors</th>
            <th title="Graded answers that are right">right</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((group) => (
            <tr class={isChosen(group) ? "chosen" : undefined} onClick={() => toggle(group)}>
              <th scope="row" title={group.title}>
                <button aria-pressed={isChosen(group)}>{group.title}</button>
              </th>
              <td>{number(group.rows)}</td>
              <td>{score(group.meanScore)}</td>
              <td>{share(group.errorShare)}</td>
              <td>{share(group.rightShare)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {more > 0 && <p class="muted">And {number(more)} smaller groups.</p>}
    </div>
  );
}
