import { spawn } from "node:child_process";
import { cp, mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle, HOST } from "./lib/bundle";
import { findProgram } from "./lib/find-program";
import { node, ROOT } from "./lib/processes";

await bundle(join(ROOT, "dist"), HOST);
node([join("dist", "cli.js"), "score", join("media", "examples", "bake-sale.md")]);

const code = findProgram("code");
if (code) {
  // A copy, since labels and scores are written beside the examples.
  const folder = await mkdtemp(join(tmpdir(), "misstep-examples-"));
  await cp(join(ROOT, "media", "examples"), folder, { recursive: true });
  const args = [`--extensionDevelopmentPath=${ROOT}`, folder, join(folder, "bake-sale.md")];
  // On Windows `code` is a batch file, which only a shell can start.
  if (code.endsWith(".cmd"))
    spawn([code, ...args].map((part) => `"${part}"`).join(" "), { shell: true, stdio: "inherit" });
  else spawn(code, args, { stdio: "inherit" });
} else {
  console.log(
    "\nTo see this in VS Code, put `code` on PATH and run this again, or install the .vsix from `npm run package`.",
  );
}
