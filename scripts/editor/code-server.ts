import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Page } from "playwright-core";
import { findProgram } from "../lib/find-program";
import { npm, run } from "../lib/processes";
import {
  type Editor,
  type EditorWindow,
  hostExtension,
  type Profile,
  profileArguments,
  WINDOW_SIZE,
} from "./profile";

const CODE_SERVER = "code-server@4.139.1";
/** code-server needs a newer Node than this project does, and npm has one for each platform. */
const NODE_PACKAGE = `node-${process.platform === "darwin" && process.arch === "arm64" ? "bin-darwin" : process.platform}-${process.arch}`;
const OFFLINE_BROWSER = [
  "--disable-background-networking",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** VS Code with a real Node extension host, all from the npm registry, drawn in Chromium. */
export async function codeServer(cache: string): Promise<Editor> {
  const folder = join(cache, "code-server");
  const home = join(folder, "node_modules", "code-server");
  installOnce(folder, CODE_SERVER, () => {
    npm(["install", "--ignore-scripts", CODE_SERVER, `${NODE_PACKAGE}@24`], { cwd: folder });
    npm(["install", "--omit=dev", "--ignore-scripts"], { cwd: join(home, "lib", "vscode") });
  });
  const executablePath = await findBrowser(cache);
  const node = join(folder, "node_modules", NODE_PACKAGE, "bin", "node");
  const command = (profile: Profile): string[] => [
    join(home, "out", "node", "entry.js"),
    ...profileArguments(profile),
    "--config",
    join(profile.root, "config.yaml"),
  ];
  const environment = (profile: Profile): NodeJS.ProcessEnv => ({
    ...profile.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: profile.root,
  });

  async function open(
    profile: Profile,
    query = "",
    prepare?: (page: Page) => Promise<unknown>,
  ): Promise<EditorWindow> {
    const flags = [
      "--auth",
      "none",
      "--bind-addr",
      "127.0.0.1:0",
      "--disable-telemetry",
      "--disable-update-check",
    ];
    // It reports a suite's end to the page, but also hides notifications.
    if (prepare) flags.push("--vscode-option", "enable-smoke-test-driver");
    if (!profile.isUntrusted) flags.push("--disable-workspace-trust");
    // In a process group of its own, so that closing also ends the extension host and our engines.
    const server = spawn(node, [...command(profile), ...flags], {
      env: environment(profile),
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const stop = (): void => void (server.exitCode === null && process.kill(-server.pid!, "SIGKILL"));
    process.once("exit", stop);
    const listening = new Promise<string>((resolve, reject) => {
      server.stdout.on("data", (text) => /listening on (http:\S+)/.exec(text)?.slice(1).forEach(resolve));
      server.on("exit", () => reject(new Error("code-server ended before it listened.")));
    });
    const [url, browser] = await Promise.all([
      listening,
      chromium.launch({ executablePath, args: [...OFFLINE_BROWSER, "--disable-gpu"] }),
    ]);
    const page = await browser.newPage({
      viewport: WINDOW_SIZE,
    });
    await prepare?.(page);
    await page.goto(`${url}?folder=${encodeURIComponent(profile.workspace)}${query}`);
    return {
      page,
      async close() {
        await browser.close();
        process.off("exit", stop);
        stop();
      },
    };
  }

  return {
    name: "code-server",
    install: (vsix, profile) =>
      void run(node, [...command(profile), "--install-extension", vsix], {
        env: environment(profile),
        stdio: "pipe",
      }),
    open: (profile) => open(profile),
    async runInside(suite, profile) {
      const payload = Object.entries({
        extensionDevelopmentPath: hostExtension(profile),
        extensionTestsPath: suite,
      });
      const query = `&payload=${encodeURIComponent(JSON.stringify(payload.map(([key, path]) => [key, `vscode-remote://remote${path}`])))}`;
      const printed: string[] = [];
      let finish: (code: number) => void;
      const finished = new Promise<number>((resolve) => (finish = resolve));
      const window = await open(profile, query, async (page) => {
        await page.exposeFunction("codeAutomationLog", (_level: string, args: unknown[]) =>
          printed.push(args.join(" ")),
        );
        await page.exposeFunction("codeAutomationExit", finish);
      });
      const code = await finished.finally(() => window.close());
      if (code !== 0)
        throw new Error(`The suite failed in the extension host.\n${printed.slice(-20).join("\n")}`);
    },
  };
}

function installOnce(folder: string, version: string, install: () => void): void {
  const stamp = join(folder, "installed");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === version) return;
  console.log(`Installing ${version} into ${folder}. This takes some minutes, once.`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true }');
  install();
  writeFileSync(stamp, version);
}

async function findBrowser(cache: string): Promise<string> {
  const found =
    process.env.MISSTEP_BROWSER ??
    findProgram("chromium", "chromium-browser", "google-chrome", "chrome", "msedge");
  if (found) return found;
  if (process.platform !== "linux")
    throw new Error("No Chromium was found. Set MISSTEP_BROWSER to the path of Chrome or Edge.");
  const folder = join(cache, "chromium");
  installOnce(folder, "@sparticuz/chromium@147", () =>
    npm(["install", "--ignore-scripts", "@sparticuz/chromium@147"], { cwd: folder }),
  );
  writeFileSync(join(folder, "index.mjs"), 'export { default } from "@sparticuz/chromium";');
  return (await import(pathToFileURL(join(folder, "index.mjs")).href)).default.executablePath();
}
