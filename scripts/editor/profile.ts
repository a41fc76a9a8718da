import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";

/** Throw-away folders, so that a run sees nothing of the developer's own. */
export interface Profile {
  root: string;
  workspace: string;
  userData: string;
  extensions: string;
  /** The editor's environment. */
  env: NodeJS.ProcessEnv;
  /** Leaves workspace trust on, and the workspace untrusted. */
  isUntrusted: boolean;
}

export interface ProfileOptions {
  settings?: object;
  env?: NodeJS.ProcessEnv;
  isUntrusted?: boolean;
  /** A folder of installed extensions, in place of the one that all windows share. */
  extensions?: string;
}

export interface EditorWindow {
  page: Page;
  close(): Promise<void>;
}

/** A real VS Code: the desktop one, or code-server in a browser. */
export interface Editor {
  name: string;
  install(vsix: string, profile: Profile): void;
  open(profile: Profile): Promise<EditorWindow>;
  /** Calls the `run()` of a CommonJS file in the extension host, and throws if that does. */
  runInside(suite: string, profile: Profile): Promise<void>;
}

export const WINDOW_SIZE = { width: 1360, height: 860 };

const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "workbench.reduceMotion": "on",
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.simpleDialog.enable": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "window.dialogStyle": "custom",
  "misstep.labeller": "tester",
  // Only servers that a test starts may be looked for.
  "misstep.judge.localServers": [],
};

export function createProfile({ settings, env, isUntrusted = false }: ProfileOptions = {}): Profile {
  const root = mkdtempSync(join(tmpdir(), "misstep-editor-"));
  const [workspace, userData, extensions, home] = ["workspace", "user-data", "extensions", "home"].map(
    (name) => join(root, name),
  );
  for (const folder of [workspace, extensions]) mkdirSync(folder);
  // code-server is a remote, and takes machine-scoped settings from its Machine folder alone.
  const all = Object.entries({ ...QUIET_SETTINGS, ...settings });
  for (const [scope, values] of Object.entries({
    User: all,
    Machine: all.filter(([key]) => /^(?:misstep|http)\./.test(key)),
  })) {
    mkdirSync(join(userData, scope), { recursive: true });
    writeFileSync(join(userData, scope, "settings.json"), JSON.stringify(Object.fromEntries(values)));
  }
  return {
    root,
    workspace,
    userData,
    extensions,
    isUntrusted,
    env: { ...process.env, MISSTEP_HOME: home, HF_HOME: join(root, "hub"), ...env },
  };
}

export function profileArguments({ userData, extensions }: Profile): string[] {
  return ["--user-data-dir", userData, "--extensions-dir", extensions];
}

/** A suite needs an extension to belong to. This empty one lets it test Misstep as it was installed. */
export function hostExtension({ root }: Profile): string {
  const folder = join(root, "host");
  mkdirSync(folder, { recursive: true });
  const manifest = {
    name: "host",
    publisher: "tests",
    version: "0.0.0",
    engines: { vscode: "*" },
    main: "index.cjs",
    capabilities: { untrustedWorkspaces: { supported: true } },
  };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  writeFileSync(join(folder, "index.cjs"), "");
  return folder;
}
