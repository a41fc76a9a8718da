import * as vscode from "vscode";
import type { CallOptions } from "../engine/client";
import { progressNarrator } from "../support/progress-text";

/** Notifications turn `[text](command:…)` into links, and ours quote users' files. */
function inert(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

/** Buttons, by their titles. */
type Actions = Record<string, () => unknown>;

function show(
  display: (message: string, ...titles: string[]) => Thenable<string | undefined>,
  message: string,
  actions: Actions,
): void {
  void display(inert(message), ...Object.keys(actions)).then((title) => title && actions[title]());
}

export function inform(message: string, actions: Actions = {}): void {
  show(vscode.window.showInformationMessage, message, actions);
}

export function warn(message: string, actions: Actions = {}): void {
  show(vscode.window.showWarningMessage, message, actions);
}

export function complain(message: string, actions: Actions = {}): void {
  show(vscode.window.showErrorMessage, message, actions);
}

/** Runs long work under a notification with its progress, the time left and a Cancel button. */
export async function withProgress<T>(
  title: string,
  work: (options: CallOptions<never>) => Promise<T>,
): Promise<T> {
  const options = { title: inert(title), location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (bar, token) => {
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    const narrate = progressNarrator();
    let shown = 0;
    return work({
      signal: controller.signal,
      onNotice: warn,
      onProgress(progress) {
        const percent = progress.total ? (100 * progress.done) / progress.total : shown;
        bar.report({ message: inert(narrate(progress)), increment: percent - shown || undefined });
        shown = percent;
      },
    });
  });
}
