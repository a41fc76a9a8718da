import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import * as vscode from "vscode";
import type { JudgeStyle } from "../judge/types";
import type { DEVICE_CHOICES } from "../models/types";
import type { Reducer } from "../scoring/types";
import type { SplitMode } from "../solution/types";

/** Defaults and descriptions are in package.json. */
export interface Settings {
  model: string;
  device: (typeof DEVICE_CHOICES)[number];
  gpu: number | null;
  thresholds: Record<string, number>;
  reducer: Reducer;
  splitBy: SplitMode;
  rateOnOpen: boolean;
  solutionFiles: string[];
  rowSummaries: boolean;
  labeller: string;
  generator: string;
  nodePath: string;
  llamaServerPath: string;
  "judge.model": string;
  "judge.style": JudgeStyle;
  "judge.rubricFile": string;
  "judge.promptFiles": string[];
  "judge.maxTokens": number | null;
  "judge.thinkingBudget": number | null;
  "judge.votes": number;
  "judge.concurrency": number | null;
  "judge.rateAutomatically": boolean;
  "judge.localServers": string[];
}

/** These name files, programs or servers, so a workspace that is not trusted has no say in them. */
const RESTRICTED: (keyof Settings)[] = [
  "model",
  "generator",
  "nodePath",
  "llamaServerPath",
  "judge.model",
  "judge.rubricFile",
  "judge.promptFiles",
  "judge.localServers",
];

export function setting<Key extends keyof Settings>(
  key: Key,
  scope?: vscode.ConfigurationScope,
): Settings[Key] {
  const configuration = vscode.workspace.getConfiguration("misstep", scope);
  if (vscode.workspace.isTrusted || !RESTRICTED.includes(key)) return configuration.get(key) as Settings[Key];
  const values = configuration.inspect<Settings[Key]>(key)!;
  return values.globalValue ?? values.defaultValue!;
}

/** Writes where the value in force comes from, so that the change takes effect. */
export async function updateSetting<Key extends keyof Settings>(
  key: Key,
  value: Settings[Key],
): Promise<void> {
  const configuration = vscode.workspace.getConfiguration("misstep");
  const inWorkspace = vscode.workspace.isTrusted && configuration.inspect(key)?.workspaceValue !== undefined;
  await configuration.update(
    key,
    value,
    inWorkspace ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global,
  );
}

export function onSettingsChange(keys: (keyof Settings)[], listener: () => void): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.onDidGrantWorkspaceTrust(listener),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (keys.some((key) => event.affectsConfiguration(`misstep.${key}`))) listener();
    }),
  );
}

/** A path from a setting: `~` is the home folder, and a relative path starts in a trusted workspace. */
export function settingPath(path: string): string {
  if (/^~[\\/]/.test(path)) return resolve(homedir(), path.slice(2));
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map(({ uri }) => resolve(uri.fsPath, path)).find(existsSync) ?? path;
}
