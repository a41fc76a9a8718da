import type { Bench } from "../protocol";
import { Workbench } from "./workbench";

const open = new Map<string, { workbench: Promise<Workbench>; users: number }>();

/** Calls name their dataset rather than hold a handle, so they go on working after the engine restarts. */
export async function withWorkbench<T>(
  { path, read, labeller }: Bench,
  work: (workbench: Workbench) => Promise<T>,
): Promise<T> {
  const key = JSON.stringify([path, read, labeller]);
  const entry = open.get(key) ?? { workbench: Workbench.open({ path, read, labeller }), users: 0 };
  open.set(key, entry);
  entry.users++;
  try {
    return await work(await entry.workbench);
  } finally {
    if (--entry.users === 0) {
      open.delete(key);
      void entry.workbench.then((workbench) => workbench.close()).catch(() => undefined);
    }
  }
}
