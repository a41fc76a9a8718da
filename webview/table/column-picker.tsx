import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Menu, MenuItem } from "./menu";
import type { View } from "./view";

interface Props {
  view: View;
  /** The table's columns, chosen or not. */
  shown: string[];
}

export function ColumnPicker(props: Props): VNode {
  return <Menu label="Columns">{(close) => <Choices {...props} close={close} />}</Menu>;
}

function Choices({ view, shown, close }: Props & { close(): void }): VNode {
  const [wanted, setWanted] = useState("");
  // Those on show come first, and then the file's own fields. None moves while the panel is open.
  const [first] = useState(shown);
  const rankOf = (name: string): number => (first.includes(name) ? 0 : name.startsWith("fields.") ? 1 : 2);
  const found = view.columns
    .filter(({ name, about }) => `${name} ${about}`.toLowerCase().includes(wanted.trim().toLowerCase()))
    .sort((a, b) => rankOf(a.name) - rankOf(b.name));
  const toggle = (name: string): void =>
    view.change({
      columns: shown.includes(name) ? shown.filter((other) => other !== name) : [...shown, name],
    });
  return (
    <>
      <input
        class="text-input"
        aria-label="Find a column"
        placeholder="Find a column"
        value={wanted}
        onInput={({ currentTarget }) => setWanted(currentTarget.value)}
      />
      <div class="column-choices">
        {found.map(({ name, about }) => (
          <label key={name} class="row menu-item" title={about}>
            <input
              type="checkbox"
              aria-label={name}
              checked={shown.includes(name)}
              onChange={() => toggle(name)}
            />
            <code>{name}</code>
            <span class="muted excerpt">{about}</span>
          </label>
        ))}
        {found.length === 0 && <p class="muted">No column matches.</p>}
      </div>
      <hr />
      <MenuItem close={close} onClick={() => view.change({ columns: undefined, widths: undefined })}>
        Reset to the default columns
      </MenuItem>
    </>
  );
}
