import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { Driver } from "./editor/driver";
import { findEditor } from "./editor/find-editor";
import { createProfile } from "./editor/profile";
import { HOST, TARGETS } from "./lib/bundle";
import { npm, ROOT, run } from "./lib/processes";
import { makeVsix } from "./lib/vsix";

// Installs Misstep outside the checkout in each of its ways, and does the main job with each.
const LARGEST_VSIX = 60e6;
const profile = createProfile();
const inWorkspace = (name: string): string => join(profile.workspace, name);
cpSync(join(ROOT, "media", "examples"), profile.workspace, { recursive: true });

async function checkPackages(): Promise<Map<string, string>> {
  const packages = new Map<string, string>();
  for (const target of TARGETS) {
    const path = await makeVsix(target, profile.root);
    const bindings = Object.keys(
      unzipSync(readFileSync(path), { filter: ({ name }) => name.endsWith(".node") }),
    );
    assert.deepEqual(
      bindings.map((name) => name.split("/").slice(-3, -1).join("-")),
      [target],
    );
    assert(statSync(path).size < LARGEST_VSIX, `${path} is too large.`);
    console.log(
      `ok: the .vsix for ${target} is ${(statSync(path).size / 1e6).toFixed(1)} MB and holds only its runtime`,
    );
    packages.set(target, path);
  }
  return packages;
}

async function checkExtension(vsix: string): Promise<void> {
  const editor = await findEditor();
  editor.install(vsix, profile);
  const window = await editor.open(profile);
  try {
    const ui = await new Driver(window.page).ready();
    await ui.openFile("bake-sale.md");
    await ui.statusBar.getByText("Step 3 is wrong").waitFor();
    await ui.openFile("solutions.jsonl");
    await ui.command("Misstep: Score Dataset");
    await ui.webview.getByText("all scored").waitFor();
    await ui.webview.getByRole("button", { name: "all good" }).click();
    await ui.webview.getByText("1 labelled").waitFor();
    console.log(`ok: the .vsix rates, scores and labels in ${editor.name}`);
  } finally {
    await window.close();
  }
}

function checkCli(way: string, source: string): void {
  const cwd = join(profile.root, way);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  npm(["install", source], { cwd, stdio: "pipe" });
  const misstep = (...args: string[]): string =>
    npm(["exec", "--no", "--", "misstep", ...args], { cwd, env: profile.env, stdio: "pipe" });
  assert.equal(JSON.parse(misstep("score", inWorkspace("bake-sale.md"), "--json")).first_error, 2);
  assert.match(
    misstep("score", inWorkspace("solutions.jsonl"), "--out", "scores.jsonl"),
    /Scored 240 solutions/,
  );
  assert.match(
    misstep("export", inWorkspace("solutions.jsonl"), "--to", "trl", "--out", "out.parquet"),
    /Wrote 2\d\d rows/,
  );
  console.log(`ok: the CLI from a ${way} rates, scores and exports`);

  cpSync(join(ROOT, "examples", "library.mjs"), join(cwd, "library.mjs"));
  const inFolder = { cwd, env: profile.env, stdio: "pipe" } as const;
  assert.match(
    run(process.execPath, ["library.mjs"], inFolder),
    /correct: true[^]*408, not 418[^]*answer: '418'/,
  );
  const required =
    'require("misstep").grade({ response: "#### 2", gold: "2" }).then(({ correct }) => console.log(correct))';
  assert.match(run(process.execPath, ["-e", required], inFolder), /true/);
  for (const name of ["typed.mts", "typed.cts"])
    writeFileSync(
      join(cwd, name),
      'import { grade } from "misstep";\nexport const result: Promise<{ correct: boolean | null }> = grade({ response: "2" });\n',
    );
  const tsc = join(ROOT, "node_modules", "typescript", "bin", "tsc");
  run(
    process.execPath,
    [tsc, "--strict", "--noEmit", "--module", "node16", "typed.mts", "typed.cts"],
    inFolder,
  );
  console.log(`ok: the library from a ${way} imports, requires and has its types`);
}

function checkPython(way: string, sourceFor: (pip: (...args: string[]) => string) => string): void {
  const cwd = join(profile.root, `python-${way}`);
  run(process.env.MISSTEP_PYTHON ?? "python3", ["-m", "venv", cwd]);
  const python = (...args: string[]): string =>
    run(join(cwd, process.platform === "win32" ? "Scripts" : "bin", "python"), args, {
      cwd,
      env: profile.env,
      stdio: "pipe",
    });
  const pip = (...args: string[]): string => python("-m", "pip", ...args);
  pip("install", sourceFor(pip));
  const code = `import misstep, sys; print(misstep.grade("#### 2", "2")["correct"], len(misstep.query(sys.argv[1])))`;
  assert.equal(python("-c", code, inWorkspace("solutions.jsonl")).trim(), "True 240");
  console.log(`ok: the Python package from a ${way} grades and queries`);
}

try {
  await checkExtension((await checkPackages()).get(HOST)!);
  npm(["pack", "--pack-destination", profile.root], { stdio: "pipe" });
  checkCli(
    "tarball",
    join(
      profile.root,
      readdirSync(profile.root).find((name) => name.endsWith(".tgz"))!,
    ),
  );
  // This installs the last commit, not the working tree.
  checkCli("git-url", `git+${pathToFileURL(ROOT)}`);
  checkPython("wheel", (pip) => {
    pip("wheel", "--wheel-dir", profile.root, join(ROOT, "python"));
    return join(
      profile.root,
      readdirSync(profile.root).find((name) => name.endsWith(".whl"))!,
    );
  });
  checkPython("git-url", () => `git+${pathToFileURL(ROOT)}#subdirectory=python`);
} finally {
  rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 });
}
