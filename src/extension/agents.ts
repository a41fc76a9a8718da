import * as vscode from "vscode";
import type { Context } from "./context";

/** VS Code 1.101 brought these, and Misstep runs on 1.96 too. */
interface McpApi {
  lm: { registerMcpServerDefinitionProvider?(id: string, provider: object): vscode.Disposable };
  McpStdioServerDefinition: new (
    label: string,
    command: string,
    args: string[],
    env: object,
    version: string,
  ) => object;
}

/** Offers `misstep mcp` on the workspace's folders to the editor's coding agents. The manifest offers the skill. */
export function offerToAgents({ extension }: Context): vscode.Disposable {
  const api = vscode as unknown as McpApi;
  const changes = new vscode.EventEmitter<void>();
  const registration = api.lm.registerMcpServerDefinitionProvider?.("misstep", {
    onDidChangeMcpServerDefinitions: changes.event,
    provideMcpServerDefinitions() {
      const folders = (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file");
      if (folders.length === 0) return [];
      const args = [extension.asAbsolutePath("dist/cli.js"), "mcp", ...folders.map(({ uri }) => uri.fsPath)];
      // VS Code's own program is Electron, which this makes a plain Node.js.
      const env = { ELECTRON_RUN_AS_NODE: "1" };
      return [
        new api.McpStdioServerDefinition(
          "Misstep",
          process.execPath,
          args,
          env,
          extension.extension.packageJSON.version,
        ),
      ];
    },
  });
  const watch = vscode.workspace.onDidChangeWorkspaceFolders(() => changes.fire());
  return vscode.Disposable.from(changes, watch, ...(registration ? [registration] : []));
}
