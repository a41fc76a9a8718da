import type { VNode } from "preact";
import type { WorkbenchStatus } from "../../src/engine/workbench/types";
import { ReviewProgress } from "../judge/review";
import { Bar } from "../shared/controls";
import { number, percent, plural } from "../shared/format";
import { post, runCommand } from "../shared/host";
import { Badge, Button, Checkbox, Spinner } from "../shared/toolkit";
import { Menu, MenuItem } from "../table/menu";
import type { View } from "../table/view";
import type { Navigator } from "./navigator";
import { ReadingLine } from "./reading";

interface Props {
  name: string;
  status: WorkbenchStatus;
  scoring: string | null;
  navigator: Navigator;
  view: View;
}

export function Toolbar({ name, status, scoring, navigator, view }: Props): VNode {
  const { rows, isIndexed, surveyed, scored, model, labelled, unreadable, format, agreement } = status;
  const isRead = isIndexed && surveyed >= rows;
  const isScored = isRead && scored >= rows - unreadable;
  const progress = !isIndexed
    ? "Indexing"
    : status.progress !== null && `Reading samples: ${percent(status.progress, 0)}`;
  const showPreset = (wanted: string) => () =>
    view.showOnly(status.presets.find((preset) => preset.name === wanted)!.filter);
  const actions = [
    {
      label: "Fields",
      title: "Say which fields hold the problem and the solution",
      run: () => post({ type: "previewFields" }),
    },
    {
      label: "Report",
      title: "Accuracy, reward, loops and more, by training step",
      run: () => runCommand("reportOnRun"),
    },
    {
      label: "Ask",
      title: "Have a judge answer a question about every sample",
      run: () => runCommand("askQuestion"),
    },
    { label: "Evaluate", title: "Measure a model against the labels", run: () => runCommand("evaluate") },
    { label: "Train", title: "Train a model on the labels", run: () => runCommand("train") },
  ].filter(({ label }) => label !== "Report" || status.hasGroups);
  return (
    <header class="toolbar">
      <div class="row">
        <h1 class="excerpt">{name}</h1>
        <Badge>{format}</Badge>
        <span class="spacer" />
        <Checkbox checked={navigator.labeller.isBlind} onChange={(isBlind) => navigator.setBlind(isBlind)}>
          Blind
        </Checkbox>
        <span class="row when-wide">
          {actions.map(({ label, title, run }) => (
            <Button quiet title={title} onClick={run}>
              {label}
            </Button>
          ))}
        </span>
        <Menu label="More actions" face="⋯" class="icon when-narrow">
          {(close) =>
            actions.map(({ label, title, run }) => (
              <MenuItem close={close} onClick={run}>
                {label} <span class="muted">{title}</span>
              </MenuItem>
            ))
          }
        </Menu>
        <Button
          title="Export the labels of the samples that pass the filters"
          onClick={() => runCommand("exportLabels")}
        >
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
        {status.samples > surveyed && <span>{plural(status.samples, "sample")}</span>}
        {unreadable > 0 && (
          <button class="link" onClick={showPreset("unreadable")}>
            {number(unreadable)} cannot be read
          </button>
        )}
        <span>
          {model && (scored > 0 || isScored)
            ? `${isScored ? "all" : number(scored)} ${status.hasScores ? `scored by ${model}` : "checked"}`
            : "not scored yet"}
        </span>
        <span class="row level-calm">
          {labelled > 0 ? (
            <button class="link" onClick={showPreset("labelled")}>
              {status.samples > surveyed ? plural(labelled, "sample") : number(labelled)} labelled
            </button>
          ) : (
            "0 labelled"
          )}{" "}
          {labelled > 0 && <Bar share={labelled / status.samples} />}
        </span>
        {!navigator.labeller.isBlind && (
          <ReviewProgress
            tally={status.review}
            onReview={() => view.change({ order: { column: "review_order" } })}
          />
        )}
        {agreement.sharedSteps > 0 && (
          <span title={`Krippendorff's alpha between ${agreement.labellers.join(", ")}`}>
            agreement α = {agreement.alpha?.toFixed(2) ?? "–"} on {plural(agreement.sharedSteps, "step")}
          </span>
        )}
        {status.conflicts > 0 && (
          <button class="link" onClick={showPreset("conflicts")}>
            {plural(status.conflicts, "conflict")}
          </button>
        )}
        <span class="spacer" />
        {(scoring || progress) && (
          <span class="row">
            <Spinner label="Working" /> {scoring ?? progress}
          </span>
        )}
      </div>
    </header>
  );
}
