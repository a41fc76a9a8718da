import { withFilter } from "../../src/engine/workbench/query";
import type { OfferedColumn, Filter, Query } from "../../src/engine/workbench/types";

/** The query, as every control of the list and the table reads and changes it. */
export class View {
  constructor(
    readonly query: Query,
    /** All that the file has. */
    readonly columns: OfferedColumn[],
    readonly change: (change: Partial<Query>) => void,
  ) {}

  column(name: string): OfferedColumn | undefined {
    return this.columns.find((column) => column.name === name);
  }

  has({ where }: Filter): boolean {
    return this.query.filters.some((filter) => filter.where === where);
  }

  add(filter: Filter): void {
    this.change({ filters: withFilter(this.query.filters, filter) });
  }

  remove({ where }: Filter): void {
    this.change({ filters: this.query.filters.filter((filter) => filter.where !== where) });
  }

  toggle(filter: Filter): void {
    if (this.has(filter)) this.remove(filter);
    else this.add(filter);
  }

  /** For a count that is a link: it leads to all that it counts, whatever was filtered before. */
  showOnly(filter: Filter): void {
    this.change({ filters: [filter], search: "" });
  }
}

/** After a choice, the labelling keys should work again, rather than type into the control. */
export function leaveControl(): void {
  (document.activeElement as HTMLElement | null)?.blur();
}
