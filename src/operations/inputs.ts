import { pipeline } from "node:stream/promises";
import { pythonJson } from "../datasets/containers/container";
import { createWriteStream, rm, temporaryFolder } from "../support/disk";
import { within } from "../support/writable-path";

/** A path; rows in memory; or the bytes of a file in any format, such as standard input. */
export type Source =
  string | { rows: Iterable<unknown> | AsyncIterable<unknown> } | { bytes: AsyncIterable<Uint8Array> };

/** Operations read their input several times, so what has no path gets one for as long as `use` takes. */
export async function withPaths<T>(sources: Source[], use: (paths: string[]) => Promise<T>): Promise<T> {
  if (sources.every((source) => typeof source === "string")) return use(sources);
  const folder = await temporaryFolder("misstep-");
  try {
    const paths: string[] = [];
    for (const [at, source] of sources.entries()) {
      if (typeof source === "string") paths.push(source);
      else {
        const name = `input${sources.length > 1 ? `-${at + 1}` : ""}${"rows" in source ? ".jsonl" : ""}`;
        const path = within(folder, name);
        await pipeline("rows" in source ? jsonLines(source.rows) : source.bytes, createWriteStream(path));
        paths.push(path);
      }
    }
    return await use(paths);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* jsonLines(rows: Iterable<unknown> | AsyncIterable<unknown>): AsyncIterable<string> {
  for await (const row of rows) yield `${pythonJson(row)}\n`;
}
