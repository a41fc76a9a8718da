import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// Every npm script starts here: it installs what is missing, then runs scripts/NAME.ts.
// Plain JavaScript, since on a fresh clone there is nothing yet that could run TypeScript.
const root = dirname(dirname(fileURLToPath(import.meta.url)));
const [name, ...args] = process.argv.slice(2);

function node(...nodeArgs) {
  const { status } = spawnSync(process.execPath, nodeArgs, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const stampFile = join(root, "node_modules", ".misstep-lock");
const stamp = createHash("sha256")
  .update(readFileSync(join(root, "package-lock.json")))
  .digest("hex");
if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  // No dependency needs its install script, and onnxruntime-node's would download CUDA libraries.
  node(
    process.env.npm_execpath,
    "install",
    "--ignore-scripts",
    "--include=dev",
    "--no-save",
    "--no-audit",
    "--no-fund",
  );
  writeFileSync(stampFile, stamp);
}
node("--import", "tsx", join(root, "scripts", `${name}.ts`), ...args);
