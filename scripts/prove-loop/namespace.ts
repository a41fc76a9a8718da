import { spawnSync } from "node:child_process";
import { networkInterfaces } from "node:os";

/**
 * Ray, PyTorch and vLLM open ports of their own. So unless this process has only a loopback interface already,
 * it runs itself again in a network namespace that has, and ends.
 */
export function enterLoopbackNamespace(): void {
  if (Object.values(networkInterfaces()).every((addresses) => addresses?.every(({ internal }) => internal)))
    return;
  const self = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const asRoot = process.getuid?.() === 0 ? [] : ["--map-root-user"];
  const { status, error } = spawnSync(
    "unshare",
    ["--net", ...asRoot, "sh", "-c", 'ip link set lo up && exec "$@"', "sh", ...self],
    { stdio: "inherit" },
  );
  if (error) console.error("The proof needs Linux, with unshare and ip; or a container with --network none.");
  process.exit(status ?? 1);
}
