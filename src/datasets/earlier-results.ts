import { createReadStream, existsSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { extname } from "node:path";
import { writeAtomically } from "../support/atomic-file";
import { companionKind, COMPANIONS } from "../support/companions";
import { appendFile, openToRead, rm, writeFile } from "../support/disk";
import { asNumberKey, fingerprint } from "../support/hash";
import type { WritablePath } from "../support/writable-path";
import { parseResult, readResults, type ResultStamp } from "./result-lines";

/** `rows.jsonl.earlier.samples.jsonl` for `rows.jsonl.samples.jsonl`: a file of the same kind, which opens alike. */
export function keptPathOf(path: string): string {
  const kind = companionKind(path);
  const stem = path.slice(0, path.length - (kind ? COMPANIONS[kind] : extname(path)).length);
  return `${stem}.earlier${path.slice(stem.length)}`;
}

/** Appends the bytes of one file from `start` on to another, on a line of their own. */
export async function appendRest(from: string, start: number, to: WritablePath): Promise<void> {
  await appendFile(to, "\n");
  for await (const chunk of createReadStream(from, { start, highWaterMark: 2 ** 20 }))
    await appendFile(to, chunk);
}

export interface Earlier<T> {
  line: T & ResultStamp;
  /** Call once what it holds is in the new results. */
  use(): void;
}

/** The lines of earlier runs that no longer stand in their place. They are found by their row's content. */
export class EarlierResults {
  /** For each content, the offset and length of every line about it, one after the other. */
  private readonly places = new Map<number, number[]>();
  /** By offset. A line is claimed by one row, and used once that row's result is written. */
  private readonly claimed = new Set<number>();
  private readonly used = new Set<number>();

  private constructor(
    private readonly path: WritablePath,
    private readonly file: FileHandle,
    /** Where the lines go that no row takes over. Without it they are dropped, and rows may share a line. */
    private readonly keptPath?: WritablePath,
  ) {}

  static async open(path: WritablePath, keptPath?: WritablePath): Promise<EarlierResults | undefined> {
    if (keptPath && existsSync(keptPath)) await appendRest(keptPath, 0, path);
    if (!existsSync(path)) return undefined;
    const earlier = new EarlierResults(path, await openToRead(path), keptPath);
    for await (const [line, { offset, bytes }] of readResults(path)) {
      const places = earlier.places.get(slotOf(line));
      if (places) places.push(offset, bytes.length);
      else earlier.places.set(slotOf(line), [offset, bytes.length]);
    }
    return earlier;
  }

  /** The line of this very run or, failing that, the latest that `isOfUse`. A row's own comes before its twin's. */
  async find<T>(
    stamp: ResultStamp,
    isOfUse: (line: T & ResultStamp) => boolean,
  ): Promise<Earlier<T> | undefined> {
    const places = this.places.get(slotOf(stamp)) ?? [];
    let best: { line: T & ResultStamp; offset: number; merit: number } | undefined;
    for (let at = places.length - 2; at >= 0; at -= 2) {
      const [offset, length] = places.slice(at, at + 2);
      if (this.claimed.has(offset)) continue;
      const { buffer } = await this.file.read(Buffer.alloc(length), 0, length, offset);
      const line = parseResult<T>(buffer, this.path);
      if (line?.key !== stamp.key || line.attempt !== stamp.attempt) continue;
      if (line.run !== stamp.run && !isOfUse(line)) continue;
      const merit = 2 * Number(line.row === stamp.row) + Number(line.run === stamp.run);
      if (!best || merit > best.merit) best = { line, offset, merit };
      // Twin rows have equal scores, and there may be a million of them.
      if (merit === 3 || !this.keptPath) break;
    }
    if (!best) return undefined;
    const { line, offset } = best;
    if (this.keptPath) this.claimed.add(offset);
    return { line, use: () => void (this.keptPath && this.used.add(offset)) };
  }

  close(): Promise<void> {
    return this.file.close();
  }

  /** After a finished run. Gives the number of lines that are kept. */
  async settle(): Promise<number> {
    const kept = new Set<string>();
    const seen = new Set<string>();
    if (this.keptPath) {
      for await (const [, { offset, bytes }] of readResults(this.path))
        if (this.used.has(offset)) seen.add(fingerprint(bytes.toString()));
      await writeAtomically(this.keptPath, async (temporary) => {
        await writeFile(temporary, "");
        for await (const [line, { bytes }] of readResults(this.path)) {
          const mark = fingerprint(bytes.toString());
          if ("error" in line || seen.has(mark) || kept.has(mark)) continue;
          kept.add(mark);
          await appendFile(temporary, `${bytes}\n`);
        }
        await appendFile(temporary, "", { flush: true });
      });
      if (kept.size === 0) await rm(this.keptPath);
    }
    await rm(this.path, { force: true });
    return kept.size;
  }
}

/** A clash is caught when the line is read. */
function slotOf({ key, attempt }: ResultStamp): number {
  return asNumberKey(key) + (attempt ?? 0);
}
