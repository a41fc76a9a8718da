import { cp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";
import { CODEC_FILES } from "../../src/models/images/codec-files";
import { ROOT } from "./processes";

export const TARGETS = ["linux-x64", "linux-arm64", "darwin-arm64", "win32-x64", "win32-arm64"];
export const HOST = `${process.platform}-${process.arch}`;

/** KaTeX offers each font three times over, and a webview needs only the first. */
const woff2Only: Plugin = {
  name: "woff2-only",
  setup(plugin) {
    plugin.onLoad({ filter: /katex\.css$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace(/,\s*url\([^)]+\.(?:woff|ttf)\) format\("\w+"\)/g, ""),
      loader: "css",
    }));
  },
};

/** Each `import * as vscode` would otherwise copy the whole API at activation. This way they share one copy. */
const sharedVscode: Plugin = {
  name: "shared-vscode",
  setup(plugin) {
    plugin.onResolve({ filter: /^vscode$/ }, ({ namespace }) =>
      namespace === "shared" ? { external: true } : { path: "vscode", namespace: "shared" },
    );
    plugin.onLoad({ filter: /^vscode$/, namespace: "shared" }, () => ({
      contents: 'export * from "vscode";',
    }));
  },
};

const FOR_NODE: BuildOptions = {
  platform: "node",
  format: "esm",
  splitting: true,
  external: ["onnxruntime-node"],
  // Bundled CommonJS libraries call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
};

const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  target: "es2023",
  chunkNames: "chunks/[name]-[hash]",
  metafile: true,
} as const;

const BUNDLES: BuildOptions[] = [
  {
    entryPoints: { extension: "src/extension/extension.ts" },
    platform: "node",
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    plugins: [sharedVscode],
    // The extension host finds its files through VS Code, never through this.
    define: { "import.meta.url": "undefined" },
  },
  {
    entryPoints: {
      cli: "src/cli/main.ts",
      engine: "src/engine/main.ts",
      "check-worker": "src/checks/worker.ts",
      library: "src/library/index.ts",
      "grader-thread": "src/serve/grader-thread.ts",
      "device-check": "src/models/doctor/child.ts",
    },
    ...FOR_NODE,
  },
  {
    entryPoints: ["panel.tsx", "dataset.tsx", "report.tsx", "ask.tsx", "styles.css"].map((file) => ({
      in: `webview/${file}`,
      out: `webview/${file.split(".")[0]}`,
    })),
    format: "esm",
    splitting: true,
    minify: true,
    chunkNames: "webview/[hash]",
    assetNames: "webview/[name]",
    loader: { ".woff2": "file" },
    plugins: [woff2Only],
  },
  // A saved report holds these two whole.
  {
    entryPoints: ["standalone.tsx", "standalone.css"].map((file) => ({
      in: `webview/${file}`,
      out: "webview/standalone",
    })),
    format: "iife",
    minify: true,
  },
];

/** Writes all that ships as code into `outdir`, with ONNX Runtime for one platform. */
export async function bundle(outdir: string, target: string): Promise<void> {
  await rm(outdir, { recursive: true, force: true });
  const results = await Promise.all(BUNDLES.map((options) => build({ ...COMMON, outdir, ...options })));
  await Promise.all([
    copyRuntime(outdir, target),
    finishLibrary(outdir, results[1].metafile!),
    ...Object.values(CODEC_FILES).map((file) =>
      cp(join(ROOT, "node_modules", file), join(outdir, "node_modules", file)),
    ),
    writeNotices(
      outdir,
      results.map(({ metafile }) => metafile!),
    ),
  ]);
}

/** The library's types, and its face for `require`. All its functions are async, so they can load the module itself. */
async function finishLibrary(outdir: string, { outputs }: Metafile): Promise<void> {
  const { exports } = Object.values(outputs).find(({ entryPoint }) => entryPoint === "src/library/index.ts")!;
  const lines = exports.map(
    (name) => `exports.${name} = async (...given) => (await import("./library.js")).${name}(...given);\n`,
  );
  await writeFile(join(outdir, "library.cjs"), lines.join(""));
  for (const name of ["library.d.ts", "library.d.cts"])
    await cp(join(ROOT, "src", "library", "api.d.ts"), join(outdir, name));
}

/** What the Python package carries: grading and queries, which need no native code. */
export async function bundleForPython(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true });
  const entryPoints = {
    "python-child": "src/serve/python-child.ts",
    "grader-thread": "src/serve/grader-thread.ts",
    "check-worker": "src/checks/worker.ts",
  };
  const { metafile } = await build({ ...COMMON, ...FOR_NODE, entryPoints, outdir: join(folder, "dist") });
  await writeFile(join(folder, "package.json"), '{ "type": "module" }\n');
  await writeNotices(folder, [metafile!]);
}

/** A copy without install scripts or other platforms' libraries, so installing Misstep downloads nothing. */
async function copyRuntime(outdir: string, target: string): Promise<void> {
  const native = join("bin", "napi-v6", ...target.split("-"));
  const parts = { "onnxruntime-node": ["dist", native], "onnxruntime-common": [join("dist", "cjs")] };
  // The macOS library comes twice; the binding loads the one with the shorter name.
  const filter = (path: string): boolean => !/\.(?:map|ts)$|\.\d+\.\d+\.\d+\.dylib$/.test(path);
  for (const [name, folders] of Object.entries(parts)) {
    const [from, to] = [join(ROOT, "node_modules", name), join(outdir, "node_modules", name)];
    for (const folder of TARGETS.includes(target) ? folders : folders.slice(0, 1))
      await cp(join(from, folder), join(to, folder), { recursive: true, filter });
    const { version, license, main } = JSON.parse(await readFile(join(from, "package.json"), "utf8"));
    await writeFile(join(to, "package.json"), JSON.stringify({ name, version, license, main }));
  }
}

async function writeNotices(outdir: string, metafiles: Metafile[]): Promise<void> {
  const inputs = [
    ...metafiles.flatMap(({ inputs }) => Object.keys(inputs)),
    "node_modules/onnxruntime-node/",
  ];
  const packages = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...packages].sort().map(async (folder) => {
    const {
      name = basename(folder),
      version,
      license,
    } = JSON.parse(await readFile(join(ROOT, folder, "package.json"), "utf8"));
    const file = (await readdir(join(ROOT, folder))).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? await readFile(join(ROOT, folder, file), "utf8") : ""}`;
  });
  await writeFile(
    join(outdir, "THIRD-PARTY-NOTICES.txt"),
    (await Promise.all(notices)).join(`\n${"-".repeat(80)}\n`),
  );
}
