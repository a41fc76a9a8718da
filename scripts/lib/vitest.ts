import { join } from "node:path";
import { node, ROOT } from "./processes";

export function vitest(project: string, args: string[]): void {
  node([join(ROOT, "node_modules", "vitest", "vitest.mjs"), "run", "--project", project, ...args]);
}
