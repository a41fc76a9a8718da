import { spawn } from "node:child_process";
import { writeFile } from "../../support/disk";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { excerpt } from "../../support/words";
import { within, type WritablePath } from "../../support/writable-path";
import { type CudaPackage, PIP_TARGET, requirementOf } from "./packages";
import { outputOf, pythons } from "./programs";

const UV_TARGET = [
  "--no-deps",
  "--only-binary=:all:",
  "--python-version=3.11",
  "--python-platform=x86_64-manylinux_2_28",
];

export interface Installer {
  name: string;
  command: string;
  args: string[];
}

/** The user's own, so that their mirror, proxy and certificates apply. Someone who set up uv's index has it first. */
export async function findInstaller(): Promise<Installer> {
  const pip = [...PIP_TARGET, "--no-compile", "--no-input", "--no-user", "--disable-pip-version-check"];
  const candidates: Installer[] = [
    ...pythons().map((command) => ({ name: "pip", command, args: ["-m", "pip", "install", ...pip] })),
    { name: "uv", command: "uv", args: ["pip", "install", ...UV_TARGET, "--link-mode=copy"] },
  ];
  if (["UV_DEFAULT_INDEX", "UV_INDEX_URL", "UV_INDEX"].some((name) => process.env[name]))
    candidates.unshift(candidates.pop()!);
  for (const installer of candidates) {
    const { command, args } = installer;
    if (await outputOf(command, [...args.slice(0, args.indexOf("install") + 1), "--help"])) return installer;
  }
  throw new RunError(
    "Neither pip nor uv was found. Install one, name a Python in MISSTEP_PYTHON, or give a folder of wheels with --from.",
  );
}

/** Unpacks one wheel into `target`, if its hash is the pinned one. No environment of the user's is touched. */
export async function fetchPackage(
  installer: Installer,
  wanted: CudaPackage,
  scratch: WritablePath,
  target: string,
  job: Job,
): Promise<void> {
  const requirements = within(scratch, "requirements.txt");
  await writeFile(requirements, `${requirementOf(wanted)} --hash=sha256:${wanted.sha256}\n`);
  const child = spawn(
    installer.command,
    [...installer.args, "--require-hashes", "--target", target, "-r", requirements],
    {
      cwd: scratch,
      // The system's temporary folder is often too small for these.
      env: { ...process.env, TMPDIR: scratch, PIP_REQUIRE_VIRTUALENV: "0" },
      stdio: ["ignore", "ignore", "pipe"],
      signal: job.signal,
    },
  );
  let complaint = "";
  child.stderr.on("data", (text) => (complaint += text));
  child.on("error", (error) => (complaint += error.message));
  const code = await new Promise((resolve) => child.on("close", resolve));
  job.signal?.throwIfAborted();
  if (code === 0) return;
  const cause = /do not match the hashes|hash mismatch/i.test(complaint)
    ? "the file that it got does not have the pinned hash, so it was not installed."
    : excerpt(complaint.trim().split("\n").slice(-4).join(" "), 600);
  throw new RunError(`${installer.name} could not fetch ${requirementOf(wanted)}: ${cause}`);
}
