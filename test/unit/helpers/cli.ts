import { vi } from "vitest";
import { runCli } from "../../../src/cli/program";

/** Runs `misstep ...args` in this process and collects what it prints. */
export async function misstep(...args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((chunk) => {
      printed[stream] += chunk;
      return true;
    }),
  );
  try {
    const code = await runCli(args);
    const lines = () =>
      printed.stdout
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    return { code, ...printed, lines };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
