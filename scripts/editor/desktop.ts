import {
  downloadAndUnzipVSCode,
  resolveCliPathFromVSCodeExecutablePath,
  runTests,
} from "@vscode/test-electron";
import { _electron as electron } from "playwright-core";
import { run } from "../lib/processes";
import { type Editor, hostExtension, type Profile, profileArguments, WINDOW_SIZE } from "./profile";

export async function desktop(cachePath: string): Promise<Editor> {
  const executablePath = await downloadAndUnzipVSCode({ cachePath });
  const launchArguments = (profile: Profile): string[] => [
    profile.workspace,
    ...profileArguments(profile),
    "--skip-release-notes",
    "--disable-updates",
  ];
  return {
    name: "desktop VS Code",

    install(vsix, profile) {
      const parts = [
        resolveCliPathFromVSCodeExecutablePath(executablePath),
        ...profileArguments(profile),
        "--install-extension",
        vsix,
      ];
      // On Windows the command line is a batch file, which only a shell can start.
      if (process.platform === "win32") run(parts.map((part) => `"${part}"`).join(" "), [], { shell: true });
      else run(parts[0], parts.slice(1));
    },

    async open(profile) {
      const args = [
        ...launchArguments(profile),
        "--no-sandbox",
        ...(profile.isUntrusted ? [] : ["--disable-workspace-trust"]),
      ];
      const app = await electron.launch({ executablePath, args, env: profile.env as Record<string, string> });
      const page = await app.firstWindow();
      await page.setViewportSize(WINDOW_SIZE);
      return { page, close: () => app.close() };
    },

    async runInside(suite, profile) {
      await runTests({
        vscodeExecutablePath: executablePath,
        extensionDevelopmentPath: hostExtension(profile),
        extensionTestsPath: suite,
        extensionTestsEnv: profile.env,
        launchArgs: launchArguments(profile),
      });
    },
  };
}
