import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { readSearch, withFilter } from "../../src/engine/workbench/query";
import { request } from "../shared/host";
import { comparedColumn, type Completion, completionsOf } from "./completions";
import { leaveControl, type View } from "./view";

/** A search may start a pass over the whole file, so it waits for a pause in the typing. */
const PAUSE_MS = 200;
/** Half a column's name is seldom meant as a text to look for. */
const COMPLETING_PAUSE_MS = 1000;

interface Props {
  view: View;
  /** In the whole file. */
  rowCount: number;
  onRow(row: number): void;
}

/** Takes a text, an expression or a row's number. Enter keeps an expression as a filter. */
export function SearchBox({ view, rowCount, onRow }: Props): VNode {
  const { columns, query } = view;
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState(query.search);
  /** Null while no completions are wanted. */
  const [caret, setCaret] = useState<number | null>(null);
  const [active, setActive] = useState(-1);
  const [values, setValues] = useState<Record<string, string[]>>({});
  useLayoutEffect(() => setText(query.search), [query.search]);

  const before = text.slice(0, caret ?? 0);
  const compared = comparedColumn(before, columns)?.name;
  useEffect(() => {
    if (compared === undefined) return;
    void request<string[]>({ type: "values", column: compared }).then(
      (found) => setValues({ [compared]: found }),
      () => undefined,
    );
  }, [compared]);
  const offers = caret === null ? [] : completionsOf(before, columns, values[compared ?? ""]);
  useEffect(() => {
    if (text === query.search) return;
    const timer = setTimeout(
      () => view.change({ search: text }),
      offers.length > 0 ? COMPLETING_PAUSE_MS : PAUSE_MS,
    );
    return () => clearTimeout(timer);
  }, [text]);
  useLayoutEffect(
    () => document.getElementById(`completion-${active}`)?.scrollIntoView({ block: "nearest" }),
    [active],
  );

  function typed(): void {
    const { value, selectionStart } = input.current!;
    setText(value);
    setCaret(value === "" ? null : selectionStart);
    setActive(-1);
  }
  function accept(offer: Completion): void {
    input.current!.setRangeText(offer.text, 0, before.length, "end");
    typed();
  }
  function finish(left: string, filters = query.filters): void {
    setText(left);
    view.change({ search: left, filters });
    leaveControl();
  }
  function submit(): void {
    const { value } = input.current!;
    const search = readSearch(value, columns);
    if (search.kind === "expression") {
      // One that cannot be read stays in the box, with the reason below it.
      view.change({ search: value });
      setCaret(null);
      void request<boolean>({ type: "isExpression", where: search.where }).then(
        (isValid) => isValid && finish("", withFilter(query.filters, { where: search.where })),
        () => undefined,
      );
    } else if (search.kind !== "row") finish(value);
    else if (search.row !== null && search.row >= 0 && search.row < rowCount) {
      onRow(search.row);
      finish("");
    }
  }
  function onKeyDown(event: KeyboardEvent): void {
    const { key } = event;
    const by = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (event.isComposing) return;
    if (by) {
      setCaret(input.current!.selectionStart);
      setActive(by < 0 && active <= 0 ? offers.length - 1 : (active + by) % (offers.length || 1));
    } else if (key === "Tab" && !event.shiftKey && offers.length > 0) accept(offers[active] ?? offers[0]);
    else if (key === "Enter" && offers[active]) accept(offers[active]);
    else if (key === "Enter") submit();
    else if (key === "Escape" && offers.length > 0) setCaret(null);
    else if (key === "Escape") finish("");
    else return;
    event.preventDefault();
  }

  return (
    <div class="search-box">
      <input
        ref={input}
        class="search text-input"
        aria-label="Search"
        aria-autocomplete="list"
        aria-controls={offers.length > 0 ? "completions" : undefined}
        aria-activedescendant={offers[active] && `completion-${active}`}
        placeholder="Search, or filter as in: steps > 5"
        title="A text to look for, an expression as for --where, or #12 for row 12. ↓ lists the columns."
        spellcheck={false}
        value={text}
        onInput={typed}
        onBlur={() => setCaret(null)}
        onKeyDown={onKeyDown}
      />
      {offers.length > 0 && (
        <div id="completions" class="menu completions" role="listbox" aria-label="Completions" tabIndex={-1}>
          {offers.map((offer, at) => (
            <div
              id={`completion-${at}`}
              class="row menu-item"
              role="option"
              aria-selected={at === active}
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => accept(offer)}
            >
              <code>{offer.label}</code>
              <span class="muted excerpt">{offer.about}</span>
              {at === Math.max(0, active) && <span class="muted trailing">Tab</span>}
            </div>
          ))}
        </div>
      )}
    </div>
  );
}
