import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { SavedView } from "../../src/engine/workbench/types";
import { post, request } from "../shared/host";
import { Menu, MenuItem } from "./menu";
import type { View } from "./view";

/** The views that are saved beside the data, and the ways to take this one along. */
export function ViewsMenu({ view }: { view: View }): VNode {
  return <Menu label="Views">{(close) => <Items view={view} close={close} />}</Menu>;
}

function Items({ view, close }: { view: View; close(): void }): VNode {
  const [saved, setSaved] = useState<SavedView[]>([]);
  const load = (wish: Parameters<typeof request>[0]): void =>
    void request<SavedView[]>(wish).then(setSaved, close);
  useEffect(() => load({ type: "listViews" }), []);
  const unset = { groupBy: undefined, columns: undefined, widths: undefined };
  return (
    <>
      <MenuItem close={close} onClick={() => post({ type: "saveView" })}>
        Save this view beside the data…
      </MenuItem>
      <MenuItem close={close} onClick={() => post({ type: "copyCommand", of: "samples" })}>
        Copy as a CLI command
      </MenuItem>
      {view.query.groupBy !== undefined && (
        <MenuItem close={close} onClick={() => post({ type: "copyCommand", of: "groups" })}>
          Copy the groups as a CLI command
        </MenuItem>
      )}
      {saved.length > 0 && <hr />}
      {saved.map(({ name, query }) => (
        <div class="row">
          <MenuItem close={close} onClick={() => view.change({ ...unset, ...query })}>
            {name}
          </MenuItem>
          <button
            class="icon"
            aria-label={`Delete the view ${name}`}
            title="Delete this view"
            onClick={() => load({ type: "deleteView", name })}
          >
            ✕
          </button>
        </div>
      ))}
    </>
  );
}
