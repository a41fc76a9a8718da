import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, beforeAll, expect, it } from "vitest";
import { MOST_CHARACTERS } from "../../../src/mcp/bounded";
import { packagePath } from "../../../src/support/paths";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";

const client = new Client({ name: "test", version: "1" });
const top = scratchDir();
const root = join(top, "given");
const row = (response: string) => ({ problem: "What is 6 × 7?", response, answer: "42" });
const secret = scratchFile("private/rows.jsonl", jsonl([row("A private reply.")]), top);

beforeAll(() => {
  cpSync(fixturePath("runs", "trl-two-rewards"), join(root, "run"), { recursive: true });
  scratchFile(
    "long.jsonl",
    jsonl(Array(100).fill(row(`${"We go on and on. ".repeat(60)}\n\n`.repeat(100)))),
    root,
  );
  scratchFile("linked/1.jsonl", jsonl([row("Fine.")]), root);
  symlinkSync(secret, join(root, "linked", "2.jsonl"));
  const env = { MISSTEP_HOME: join(top, "home") };
  return client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [packagePath("dist", "cli.js"), "mcp", root],
      env,
    }),
  );
});
afterAll(() => client.close());

async function call(name: string, given: Record<string, unknown>) {
  const { content, isError } = (await client.callTool({ name, arguments: given })) as any;
  expect(content[0].text.length).toBeLessThanOrEqual(MOST_CHARACTERS);
  return isError ? { error: content[0].text } : JSON.parse(content[0].text);
}

it("leads from a report to its samples, and writes nothing", async () => {
  const before = readdirSync(root);
  const { tools } = await client.listTools();
  expect(tools.map(({ name, annotations }) => [name, annotations?.readOnlyHint])).toEqual(
    ["inspect", "query", "show_sample", "report"].map((name) => [name, true]),
  );
  expect(await call("inspect", { path: "run" })).toMatchObject({
    rows: 120,
    columns: expect.arrayContaining([expect.stringMatching(/^advantage/)]),
  });
  const [{ where, samples }] = (await call("report", { paths: ["run"] })).runs[0].statements;
  const { matched, lines } = await call("query", {
    path: join(root, "run"),
    where,
    select: ["correct"],
    limit: 1,
  });
  expect([matched, lines.length]).toEqual([samples, 1]);
  expect((await call("show_sample", { path: "run", row: lines[0].row })).columns).toMatchObject({
    correct: false,
    row: lines[0].row,
  });
  expect((await call("query", { path: "run", where: "corect" })).error).toContain('Did you mean "correct"');
  expect(readdirSync(root)).toEqual(before);
});

it("bounds its replies, and says what it left out", async () => {
  expect(
    (await call("query", { path: "long.jsonl", select: ["response"], limit: 100 })).lines.at(-1),
  ).toMatch(/more left out/);
  expect(JSON.stringify(await call("show_sample", { path: "long.jsonl", row: 0, from_step: 10 }))).toMatch(
    /"step":10,.*left out/,
  );
});

it.each([secret, "../private/rows.jsonl", "linked/2.jsonl", "linked", "missing.jsonl"])(
  "does not read %s",
  async (path) => {
    expect(await call("query", { path, select: ["response"] })).toEqual({
      error: expect.stringContaining("not under the folders"),
    });
  },
);
