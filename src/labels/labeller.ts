import { execFile } from "node:child_process";
import { homedir, userInfo } from "node:os";
import { promisify } from "node:util";

/** The name that git would put on a commit, else the account's. */
export async function defaultLabeller(): Promise<string> {
  const git = await promisify(execFile)("git", ["config", "user.name"], {
    cwd: homedir(),
    timeout: 2000,
  }).catch(() => undefined);
  return git?.stdout.trim() || userInfo().username;
}
