import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { RunHit } from "../../src/extension/webview-protocol";
import { number } from "../shared/format";
import { Field } from "../shared/toolkit";
import type { Labeller, RunSearch } from "../solution/labeller";

/** A search of a run, its folded results included. */
export function SearchBox({ labeller }: { labeller: Labeller }): VNode {
  const [text, setText] = useState("");
  const { search } = labeller;
  function show(found: RunSearch | undefined): void {
    labeller.search = found;
    if (found?.hits.length) labeller.moveTo(found.hits[found.at].step);
    labeller.onChange();
  }
  async function onKeyDown({ key, shiftKey }: KeyboardEvent): Promise<void> {
    if (key === "Escape") {
      setText("");
      show(undefined);
      (document.activeElement as HTMLElement).blur();
    } else if (key !== "Enter") return;
    else if (search?.text === text)
      show({
        ...search,
        at: (search.at + (shiftKey ? -1 : 1) + search.hits.length) % (search.hits.length || 1),
      });
    else
      show(
        text
          ? { text, hits: (await labeller.ask<RunHit[]>({ type: "find", text })) ?? [], at: 0 }
          : undefined,
      );
  }
  return (
    <div class="row run-search">
      <Field
        class="search"
        label="Search this run"
        placeholder="Search this run"
        value={text}
        onInput={setText}
        onKeyDown={onKeyDown}
      />
      <span class="muted" role="status">
        {search &&
          (search.hits.length > 0 ? `${search.at + 1} of ${number(search.hits.length)}` : "Not found")}
      </span>
    </div>
  );
}
