import { homedir } from "node:os";
import { dirname, join } from "node:path";
import * as vscode from "vscode";

export type Choice<T> = vscode.QuickPickItem & { value: T };

/** Escape in any prompt ends the whole command, quietly. */
function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new DOMException("The prompt was dismissed.", "AbortError");
  return answer;
}

export function separator(label: string): Choice<never> {
  return { label, kind: vscode.QuickPickItemKind.Separator, value: undefined as never };
}

export async function pick<T>(
  title: string,
  choices: Choice<T>[] | Promise<Choice<T>[]>,
  placeHolder?: string,
): Promise<T> {
  return answered(
    await vscode.window.showQuickPick(choices, {
      title,
      placeHolder,
      matchOnDescription: true,
      ignoreFocusOut: true,
    }),
  ).value;
}

export async function pickMany<T>(title: string, choices: Choice<T>[], placeHolder?: string): Promise<T[]> {
  const picked = await vscode.window.showQuickPick(choices, {
    title,
    placeHolder,
    canPickMany: true,
    ignoreFocusOut: true,
  });
  return answered(picked).map(({ value }) => value);
}

export async function askText(options: vscode.InputBoxOptions): Promise<string> {
  return answered(await vscode.window.showInputBox({ ignoreFocusOut: true, ...options })).trim();
}

export async function askCount(title: string, prompt: string, usual: number): Promise<number> {
  const validateInput = (text: string): string | undefined =>
    /^[1-9]\d{0,3}$/.test(text.trim()) ? undefined : "Give a whole number from 1 to 9999.";
  return Number(await askText({ title, prompt, value: String(usual), validateInput }));
}

export async function confirm(question: string, action: string): Promise<void> {
  answered(await vscode.window.showWarningMessage(question, { modal: true }, action));
}

export async function askFiles(title: string, options: vscode.OpenDialogOptions = {}): Promise<string[]> {
  const defaultUri = vscode.workspace.workspaceFolders?.[0].uri;
  return answered(await vscode.window.showOpenDialog({ title, defaultUri, ...options })).map(
    (uri) => uri.fsPath,
  );
}

export async function askWhereToSave(
  beside: string | undefined,
  name: string,
  title = "Save As",
): Promise<string> {
  const folder = beside ? dirname(beside) : (vscode.workspace.workspaceFolders?.[0].uri.fsPath ?? homedir());
  return answered(
    await vscode.window.showSaveDialog({ title, defaultUri: vscode.Uri.file(join(folder, name)) }),
  ).fsPath;
}
