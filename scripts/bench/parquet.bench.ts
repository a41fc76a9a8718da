import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { parquetWriteFile } from "hyparquet-writer";
import { printTable } from "../../src/cli/output";
import { openContainer } from "../../src/datasets/containers/open";
import { peakMemory } from "./editor/engine";
import { endlessRows } from "./editor/large-file";
import { inScratchFolder } from "./models/workers";

// Memory for a Parquet file that is one row group, beside the library's own reader. Give its text's size in MB.
const READERS: Record<string, (path: string) => Promise<number>> = {
  async "Misstep, a page at a time"(path) {
    let rows = 0;
    for await (const batch of (await openContainer(path, {})).batches()) rows += batch.length;
    return rows;
  },
  async "hyparquet, the whole group"(path) {
    const rows = await parquetReadObjects({ file: await asyncBufferFromFile(path), compressors });
    return rows.filter((row) => JSON.stringify(row)).length;
  },
};

function writeOneGroup(filename: string, bytes: number): void {
  const columns: Record<string, string[]> = { problem: [], response: [] };
  let size = 0;
  for (const { problem, steps } of endlessRows()) {
    columns.problem.push(problem);
    columns.response.push(`${size} ${steps.join("\n\n")}`);
    if ((size += problem.length + columns.response.at(-1)!.length) >= bytes) break;
  }
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  parquetWriteFile({ filename, columnData, rowGroupSize: columns.problem.length });
}

const [first = "400", path] = process.argv.slice(2);
if (path) {
  const rows = await READERS[first](path);
  const { userCPUTime } = process.resourceUsage();
  console.log(
    JSON.stringify([
      rows.toLocaleString("en-US"),
      peakMemory(process.pid).toFixed(0),
      (userCPUTime / 1e6).toFixed(1),
    ]),
  );
} else {
  await inScratchFolder(async (folder) => {
    const file = join(folder, "rows.parquet");
    writeOneGroup(file, Number(first) * 1e6);
    // Each in a process of its own, whose peak is its own.
    const run = (name: string): string[] =>
      JSON.parse(
        execFileSync(process.execPath, [...process.execArgv, import.meta.filename, name, file]).toString(),
      );
    printTable([
      [`${first} MB of text`, "Rows", "Peak memory, MB", "CPU, s"],
      ...Object.keys(READERS).map((name) => [name, ...run(name)]),
    ]);
  });
}
