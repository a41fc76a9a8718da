import * as vscode from "vscode";
import type { Host } from "../engine/relay";
import { editorModels } from "./editor-models";

const USAGE_SHOWN_MS = 15_000;

export const hostOf = (log: (text: string) => void): Host => ({
  // VS Code applies its `http.*` settings to its own process alone.
  network() {
    const http = vscode.workspace.getConfiguration("http");
    const { proxy, noProxy, proxyAuthorization, proxyStrictSSL, systemCertificates, proxySupport } = http;
    const proxying = proxySupport !== "off" && { proxy, noProxy, proxyAuthorization, proxyStrictSSL };
    return { ...proxying, systemCertificates };
  },
  models: editorModels,
  showUsage(sentence) {
    log(sentence);
    vscode.window.setStatusBarMessage(sentence, USAGE_SHOWN_MS);
  },
});
