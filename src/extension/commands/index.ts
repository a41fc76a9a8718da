import * as vscode from "vscode";
import type { App } from "../app";
import { addModel } from "./add-model";
import { askQuestion, verifyColumn } from "./ask";
import { bestOfN } from "./best-of-n";
import { createBundle } from "./bundle";
import { compare } from "./compare";
import { mapFields, openDataset, openFolder, scoreDataset, stopScoring } from "./datasets";
import { checkDevices, installCuda, removeCuda } from "./devices";
import { evaluate } from "./evaluate";
import { exportLabels } from "./export-labels";
import { compareEvaluations, reportOnRun } from "./groups";
import { explain, explainStep, judgeDataset } from "./judge";
import { labelFirstError, labelStep, undoLabel } from "./label";
import { chooseModel, removeModel, setHubToken, setServerKey } from "./manage-models";
import { goToFirstError, openExample, rateSelection, rateSolution, showPanel, stopRating } from "./rate";
import { rollout } from "./rollout";
import { search, suggestStep } from "./search";
import { setUpJudge } from "./set-up-judge";
import { splitProblems } from "./split-problems";
import { train } from "./train";

/** Each is `misstep.NAME`. Titles and menus are in package.json. */
export const COMMANDS: Record<string, (app: App, ...args: never[]) => unknown> = {
  rateSolution,
  rateSelection,
  splitProblems,
  stopRating,
  showPanel,
  goToFirstError,
  openExample,
  openExampleRun: (app) => openExample(app, "run"),
  labelGood: labelStep(1),
  labelNeutral: labelStep(0),
  labelWrong: labelStep(-1),
  clearLabel: labelStep(null),
  labelFirstError,
  undoLabel,
  exportLabels,
  openDataset,
  openFolder,
  scoreDataset,
  stopScoring,
  mapFields,
  chooseModel,
  addModel,
  removeModel,
  checkDevices,
  installCuda,
  removeCuda,
  setServerKey,
  setHubToken,
  setUpJudge,
  explain,
  explainStep,
  compare,
  judgeDataset,
  askQuestion,
  verifyColumn,
  evaluate,
  reportOnRun,
  compareEvaluations,
  bestOfN,
  search,
  suggestStep,
  rollout,
  train,
  createBundle,
  restartEngine: ({ context }) => context.restartModels(),
  showLog: ({ context }) => context.log.show(),
  gettingStarted: ({ context }) =>
    vscode.commands.executeCommand(
      "workbench.action.openWalkthrough",
      `${context.extension.extension.id}#start`,
    ),
};

export function registerCommands(app: App): void {
  for (const [name, command] of Object.entries(COMMANDS)) {
    const run = async (...args: unknown[]): Promise<unknown> => command(app, ...(args as never[]));
    app.context.own(
      vscode.commands.registerCommand(`misstep.${name}`, (...args) => run(...args).catch(app.context.report)),
    );
  }
}
