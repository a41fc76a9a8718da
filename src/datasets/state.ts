import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { openToRead } from "../support/disk";
import { fingerprint } from "../support/hash";
import { stampOf } from "./containers/folder";
import type { Dataset } from "./dataset";

/** Files to which a writer appends whole rows. */
const APPENDED = /\.(?:jsonl|ndjson)$/i;
/** Only the files that were written last are looked into. */
const WATCHED = 8;
const PROBES = { count: 16, bytes: 2048 };

interface FileState {
  path: string;
  /** Its name, and all else besides its content that decides its rows. */
  key: string;
  stamp: string;
  size: number;
  modified: number;
  /** A fingerprint of stretches from its start to its end, by which it is known again after it has grown. */
  probe?: string;
}

/** All that a dataset's rows are made from. */
export interface DatasetState {
  reading: string;
  files: FileState[];
  /** Changes when anything does. */
  stamp: string;
}

/** Where a file stood among the earlier files, and whether it is the same or has only grown. */
export type Kept = { at: number; hasGrown: boolean } | undefined;

export async function stateOf(dataset: Dataset, isFollowed = false): Promise<DatasetState> {
  const { only: _only, ignoresSaved: _ignores, mapping, splitBy = "auto", ...options } = dataset.options;
  const said = (object: object = {}): unknown[] =>
    Object.entries(object)
      .filter(([, value]) => value != null && value !== "")
      .sort();
  const { shape, fields, requests } = dataset.reading;
  const reading = JSON.stringify([
    resolve(dataset.path),
    [said(options), said(mapping), splitBy, shape, fields, requests && (await stampOf(requests))],
    dataset.files.length > 1,
  ]);
  const files = await Promise.all(
    dataset.files.map(async ({ path, name, run, variant }): Promise<FileState> => {
      const { ino, size = 0, mtimeMs = 0 } = (await stat(path).catch(() => undefined)) ?? {};
      const key = JSON.stringify([
        name,
        run,
        variant,
        dataset.rewards.get(run)?.terms,
        dataset.rewards.get(run)?.total,
      ]);
      return { path, key, stamp: `${ino} ${size} ${mtimeMs}`, size, modified: mtimeMs };
    }),
  );
  const latest = isFollowed
    ? files.filter(({ path }) => APPENDED.test(path)).sort((a, b) => b.modified - a.modified)
    : [];
  for (const file of latest.slice(0, WATCHED)) file.probe = await probeOf(file.path, file.size);
  return { reading, files, stamp: fingerprint(reading, ...files.map(({ key, stamp }) => key + stamp)) };
}

/** For each file of `now`, what an earlier reading of the dataset still knows of it. */
export async function keptFiles(before: DatasetState, now: DatasetState): Promise<Kept[]> {
  const places = new Map(before.reading === now.reading ? before.files.map(({ key }, at) => [key, at]) : []);
  return Promise.all(
    now.files.map(async ({ key, stamp, size, path }): Promise<Kept> => {
      const at = places.get(key);
      if (at === undefined) return undefined;
      const old = before.files[at];
      if (old.stamp === stamp) return { at, hasGrown: false };
      const hasGrown =
        size > old.size && old.probe !== undefined && old.probe === (await probeOf(path, old.size));
      return hasGrown ? { at, hasGrown } : undefined;
    }),
  );
}

async function probeOf(path: string, size: number): Promise<string | undefined> {
  const file = await openToRead(path).catch(() => undefined);
  if (!file) return undefined;
  try {
    const length = Math.min(size, PROBES.bytes);
    const stretches = [];
    for (let probe = 0; probe < PROBES.count; probe++) {
      const from = Math.floor(((size - length) * probe) / (PROBES.count - 1));
      stretches.push((await file.read(Buffer.alloc(length), 0, length, from)).buffer.toString("latin1"));
    }
    return fingerprint(...stretches);
  } finally {
    await file.close();
  }
}
