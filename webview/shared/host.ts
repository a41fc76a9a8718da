import { useEffect } from "preact/hooks";
import type {
  Answer,
  FromAsk,
  FromDataset,
  FromReport,
  FromWebview,
  WebviewCommand,
} from "../../src/extension/webview-protocol";

/** False in a saved report, which shows the same page in a browser. */
export const isInEditor = typeof acquireVsCodeApi === "function";
const vscode = isInEditor ? acquireVsCodeApi<Record<string, unknown>>() : undefined;

export function post(message: FromWebview | FromDataset | FromReport | FromAsk): void {
  vscode?.postMessage(message);
}

const waiting = new Map<number, (answer: Answer) => void>();
let nextRequestId = 0;

/** Resolves with what the extension answers. If it rejects, the user has already been told why. */
export function request<Value>(message: FromDataset | FromReport | FromAsk): Promise<Value> {
  const requestId = nextRequestId++;
  vscode?.postMessage({ ...message, requestId });
  return new Promise((resolve, reject) =>
    waiting.set(requestId, (answer) => {
      waiting.delete(requestId);
      if ("error" in answer) reject(new Error(answer.error));
      else resolve(answer.value as Value);
    }),
  );
}

export function runCommand(command: WebviewCommand): void {
  post({ type: "command", command });
}

/** Listens to the extension, and tells it that the page is ready. `receive` is taken once. */
export function useHost<Message>(receive: (message: Message) => void): void {
  useEffect(() => {
    addEventListener("message", ({ data }) =>
      data.type === "answer" ? waiting.get(data.requestId)?.(data) : receive(data),
    );
    post({ type: "ready" });
  }, []);
}

/** State that outlives a reload of the window. */
export function recall<T>(key: string, initial: T): T {
  return (vscode?.getState()?.[key] as T) ?? initial;
}

export function remember(key: string, value: unknown): void {
  vscode?.setState({ ...vscode?.getState(), [key]: value });
}
