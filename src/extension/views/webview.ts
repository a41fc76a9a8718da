import * as vscode from "vscode";
import { messageOf } from "../../support/errors";
import type { Context } from "../context";
import { type Answer, type FromWebview, type Request, WEBVIEW_COMMANDS } from "../webview-protocol";

interface Host<From> {
  /** The page has loaded, or loaded again: send it everything. */
  ready(): void;
  /** What it gives is the answer, if the page waits for one. */
  receive(message: From): unknown;
  /** What commands run from this page are about. */
  target?(): vscode.Uri | undefined;
}

/** Loads one of our pages into a panel, and gives the function that posts to it. */
export function connectWebview<To, From extends { type: string }>(
  context: Context,
  panel: vscode.WebviewPanel,
  page: "panel" | "dataset" | "report" | "ask",
  host: Host<From>,
): (message: To) => void {
  const { webview } = panel;
  const root = vscode.Uri.joinPath(context.extension.extensionUri, "dist", "webview");
  const asset = (name: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(root, name));
  const own = webview.cspSource;
  // Nothing inline and nothing remote. A problem's images arrive as data, once the engine has checked their paths.
  const policy = `default-src 'none'; script-src ${own}; style-src ${own}; font-src ${own}; img-src data:; base-uri 'none'; form-action 'none'`;
  webview.options = { enableScripts: true, enableForms: true, localResourceRoots: [root] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Misstep</title>
<link rel="stylesheet" href="${asset("styles.css")}">
<script type="module" src="${asset(`${page}.js`)}"></script>
</head>
<body></body>
</html>`;
  panel.iconPath = vscode.Uri.joinPath(context.extension.extensionUri, "media", "icon.png");

  async function receive(message: From | FromWebview): Promise<unknown> {
    if (message.type === "ready") return host.ready();
    if (message.type !== "command") return host.receive(message as From);
    const { command } = message as FromWebview & { type: "command" };
    if (WEBVIEW_COMMANDS.includes(command))
      return vscode.commands.executeCommand(`misstep.${command}`, host.target?.());
  }
  let isOpen = true;
  const post = (message: To | Answer): void => void (isOpen && webview.postMessage(message));
  const listener = webview.onDidReceiveMessage(async (message: Request<From | FromWebview>) => {
    const outcome = await receive(message).then(
      (value) => ({ value }),
      (error) => (context.report(error), { error: messageOf(error) }),
    );
    if (message.requestId !== undefined) post({ type: "answer", requestId: message.requestId, ...outcome });
  });
  panel.onDidDispose(() => {
    isOpen = false;
    listener.dispose();
  });
  return post;
}
