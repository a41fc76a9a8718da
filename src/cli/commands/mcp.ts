import type { Command } from "commander";

export function addMcpCommand(program: Command): void {
  program
    .command("mcp")
    .description(
      "let a coding agent inspect, query and audit datasets, as a read-only MCP server on standard input",
    )
    .argument("[folders...]", "it reads nothing outside these", ["."])
    .action(async (folders: string[]) => (await import("../../mcp/server")).serveMcp(folders));
}
