import { useEffect } from "preact/hooks";
import type {
  FromDataset,
  FromReport,
  FromWebview,
  WebviewCommand,
} from "../../src/extension/webview-protocol";

const vscode = acquireVsCodeApi<Record<string, unknown>>();

export function post(message: FromWebview | FromDataset | FromReport): void {
  vscode.postMessage(message);
}

export function runCommand(command: WebviewCommand): void {
  post({ type: "command", command });
}

/** Listens to the extension, and tells it that the page is ready. `receive` is taken once. */
export function useHost<Message>(receive: (message: Message) => void): void {
  useEffect(() => {
    addEventListener("message", (event) => receive(event.data));
    post({ type: "ready" });
  }, []);
}

/** State that outlives a reload of the window. */
export function recall<T>(key: string, initial: T): T {
  return (vscode.getState()?.[key] as T) ?? initial;
}

export function remember(key: string, value: unknown): void {
  vscode.setState({ ...vscode.getState(), [key]: value });
}
