import type { VNode } from "preact";
import type { Query, WorkbenchStatus } from "../../src/engine/workbench/types";
import { ReviewProgress } from "../judge/review";
import { Bar } from "../shared/controls";
import { number, percent, plural } from "../shared/format";
import { post, runCommand } from "../shared/host";
import { Badge, Button, Checkbox, Spinner } from "../shared/toolkit";
import type { Navigator } from "./navigator";
import { ReadingLine } from "./reading";

interface Props {
  name: string;
  status: WorkbenchStatus;
  scoring: string | null;
  navigator: Navigator;
  onQuery(change: Partial<Query>): void;
}

export function Toolbar({ name, status, scoring, navigator, onQuery }: Props): VNode {
  const { rows, isIndexed, surveyed, scored, model, labelled, unreadable, format, agreement } = status;
  const isRead = isIndexed && surveyed >= rows;
  const isScored = isRead && scored >= rows - unreadable;
  return (
    <header class="toolbar">
      <div class="row wrap">
        <h1>{name}</h1>
        <Badge>{format}</Badge>
        <span class="spacer" />
        <Checkbox checked={navigator.labeller.isBlind} onChange={(isBlind) => navigator.setBlind(isBlind)}>
          Blind
        </Checkbox>
        <Button
          quiet
          title="Say which fields hold the problem and the solution"
          onClick={() => post({ type: "previewFields" })}
        >
          Fields
        </Button>
        {status.hasGroups && (
          <Button
            quiet
            title="Accuracy, reward, loops and more, over the steps of training"
            onClick={() => runCommand("reportOnRun")}
          >
            Report
          </Button>
        )}
        <Button quiet title="Measure a model against the labels" onClick={() => runCommand("evaluate")}>
          Evaluate
        </Button>
        <Button quiet title="Train a model on the labels" onClick={() => runCommand("train")}>
          Train
        </Button>
        <Button title="Export the rows that pass the filter" onClick={() => runCommand("exportLabels")}>
          Export
        </Button>
        <Button
          primary={!scoring && !isScored}
          onClick={() => runCommand(scoring ? "stopScoring" : "scoreDataset")}
        >
          {scoring ? "Stop" : scored > 0 && isRead && !isScored ? "Resume scoring" : "Score"}
        </Button>
      </div>
      <ReadingLine status={status} />
      <div class="row wrap muted facts" role="status">
        <span>
          {plural(rows, "row")}
          {status.reading.files && ` in ${plural(status.reading.files, "file")}`}
          {!isIndexed && " so far"}
        </span>
        {unreadable > 0 && (
          <button class="link" onClick={() => onQuery({ filters: ["unreadable"] })}>
            {number(unreadable)} cannot be read
          </button>
        )}
        <span>
          {model
            ? `${isScored ? "all" : number(scored)} ${status.histogram.some(Boolean) ? `scored by ${model}` : "checked"}`
            : "not scored yet"}
        </span>
        <span class="row level-calm">
          {number(labelled)} labelled {labelled > 0 && <Bar share={labelled / rows} />}
        </span>
        {!navigator.labeller.isBlind && (
          <ReviewProgress tally={status.review} onReview={() => onQuery({ sort: "review" })} />
        )}
        {agreement.sharedSteps > 0 && (
          <span title={`Krippendorff's alpha between ${agreement.labellers.join(", ")}`}>
            agreement α = {agreement.alpha?.toFixed(2) ?? "–"} on {plural(agreement.sharedSteps, "step")}
          </span>
        )}
        {agreement.conflicts > 0 && (
          <button class="link" onClick={() => onQuery({ filters: ["conflicts"] })}>
            {plural(agreement.conflicts, "conflict")}
          </button>
        )}
        <span class="spacer" />
        {(scoring || !isRead) && (
          <span class="row">
            <Spinner label="Working" />{" "}
            {scoring ??
              (isIndexed
                ? `Reading rows for sorting and filters: ${percent(surveyed / rows, 0)}`
                : "Indexing")}
          </span>
        )}
      </div>
    </header>
  );
}
