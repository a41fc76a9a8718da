import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Value } from "../../src/columns/types";
import type { RowView } from "../../src/extension/webview-protocol";
import { GroupPanel } from "../groups/group-panel";
import { SideBySide } from "../groups/side-by-side";
import { Notice, Select } from "../shared/controls";
import { number, score } from "../shared/format";
import { runCommand } from "../shared/host";
import { RichText } from "../shared/rich-text";
import { Button } from "../shared/toolkit";
import { SolutionPane } from "../solution/solution-pane";
import type { Navigator } from "./navigator";
import { RowFields } from "./row-fields";

export function RowPane({
  navigator,
  row,
  onFilter,
}: {
  navigator: Navigator;
  row: RowView;
  onFilter(field: string, value: Value): void;
}): VNode {
  useLayoutEffect(() => {
    navigator.setOnScreen(true);
    return () => navigator.setOnScreen(false);
  }, []);
  const { labeller, group } = navigator;
  const { solution, attempts } = row;
  const attemptChoice = row.pair && (
    <div class="row attempt-choice">
      <h2>Steps of</h2>
      <Select
        label="The response whose steps are shown"
        value={row.attempt}
        options={attempts.map((_, at) => [at, attemptTitle(row, at, labeller.isBlind)])}
        onChange={(at) => navigator.open(row.row, at)}
      />
    </div>
  );
  return (
    <section class="column row-pane" aria-label={`Row ${row.row + 1}`}>
      <div class="row wrap muted facts place">
        <span>Row {number(row.row + 1)}</span>
        {row.id != null && <span>id {row.id}</span>}
        <span>{row.place}</span>
        {navigator.isAtEnd && <strong role="status">This is the last row of the list.</strong>}
        {!labeller.isBlind && <RowFields fields={row.fields} onFilter={onFilter} />}
      </div>
      {group.view && (
        <GroupPanel
          group={group}
          isBlind={labeller.isBlind}
          onOpen={({ row, attempt }) => navigator.open(row, attempt)}
        />
      )}
      {solution && group.other ? (
        <SideBySide group={group} view={solution} isBlind={labeller.isBlind} />
      ) : solution ? (
        <SolutionPane key={`${row.row} ${row.attempt}`} labeller={labeller} view={solution}>
          {row.pair && <PairChoice navigator={navigator} row={row} />}
          {attemptChoice}
        </SolutionPane>
      ) : (
        <Notice kind="error">
          <p>{row.error}</p>
          <p>Fix the file, and this view will reload. If every row fails, check Fields.</p>
        </Notice>
      )}
    </section>
  );
}

function attemptTitle({ attempts }: RowView, at: number, isBlind: boolean): string {
  const name = `Response ${attempts.length === 2 ? "AB"[at] : at + 1}`;
  const { side, score: value } = attempts[at];
  return isBlind ? name : [name, side, value !== null && score(value)].filter(Boolean).join(" · ");
}

function PairChoice({ navigator: { labeller }, row }: { navigator: Navigator; row: RowView }): VNode {
  const verdict = row.solution!.labels.preference;
  const sides = [row.attempts[0].side, row.attempts.at(-1)!.side];
  return (
    <section aria-label="The pair">
      <div class="row wrap actions">
        {(["A", "B", "tie"] as const).map((each) => (
          <Button
            pressed={verdict === each}
            onClick={() => labeller.act({ type: "prefer", verdict: verdict === each ? null : each })}
          >
            {each === "tie" ? "Tie" : `${each} is better`}
          </Button>
        ))}
        <span class="spacer" />
        {!labeller.isBlind && (
          <Button quiet onClick={() => runCommand("compare")}>
            Ask the judge
          </Button>
        )}
      </div>
      <div class="pair">
        {row.pair!.map((text, at) => (
          <div class="card">
            <div class="row">
              <h2>Response {"AB"[at]}</h2>
              {!labeller.isBlind && sides[at] && <span class="chip">{sides[at]} · file</span>}
            </div>
            <RichText text={text} />
          </div>
        ))}
      </div>
    </section>
  );
}
