import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { promisify } from "node:util";

/** The user's own, in the order in which they are tried. */
export const pythons = (): string[] =>
  process.env.MISSTEP_PYTHON ? [process.env.MISSTEP_PYTHON] : ["python3", "python"];

/** What a quick program prints, or nothing if it is not there or fails. */
export async function outputOf(command: string, args: string[]): Promise<string | undefined> {
  // Not in the current folder, whose files Python would import.
  return promisify(execFile)(command, args, { cwd: homedir(), timeout: 20_000 }).then(
    ({ stdout }) => stdout,
    () => undefined,
  );
}
