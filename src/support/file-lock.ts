import { mkdir, readFile } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, resolve } from "node:path";
import { rm, writeFile } from "./disk";
import { errorCode, RunError } from "./errors";
import { suffixed, type WritablePath } from "./writable-path";

const turns = new Map<string, Promise<void>>();

/**
 * Makes the caller the only writer of a file, until it calls the function that this gives. Within a process it
 * waits its turn, since a run that was just cancelled may still be writing. Another process is refused.
 */
export async function lockFile(path: WritablePath): Promise<() => Promise<void>> {
  const lock = suffixed(path, ".lock");
  const before = turns.get(resolve(lock));
  let endTurn!: () => void;
  turns.set(resolve(lock), new Promise((resolve) => (endTurn = resolve)));
  await before;
  try {
    await claim(lock, path);
  } catch (error) {
    endTurn();
    throw error;
  }
  return () => rm(lock, { force: true }).then(endTurn, endTurn);
}

async function claim(lock: WritablePath, path: string): Promise<void> {
  await mkdir(dirname(lock), { recursive: true });
  const own = `${process.pid} ${hostname()}`;
  try {
    await writeFile(lock, own, { flag: "wx" });
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    const [, pid, host] = /^(\d+) (.*)$/.exec(await readFile(lock, "utf8").catch(() => "")) ?? [];
    // A process on another machine cannot be asked whether it still runs.
    if (pid && (host !== hostname() || isRunning(Number(pid))))
      throw new RunError(
        `Another run (process ${pid} on ${host}) is writing ${path}. Let it finish or stop it. If there is none, delete ${lock}.`,
      );
    await writeFile(lock, own);
  }
}

export function isRunning(pid: number): boolean {
  try {
    // In a container, a new run often has the number of the one that was killed.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
