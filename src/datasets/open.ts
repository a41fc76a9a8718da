import { stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { ownName } from "../support/companions";
import { causeOf, InputError } from "../support/errors";
import { grouped } from "../support/grouped";
import { count } from "../support/words";
import { listFolder, type Listing, seriesOf } from "./containers/folder";
import { Dataset, FILE_FIELD } from "./dataset";
import { longestCollection } from "./evidence/find-rows";
import { listed, oneLine, runNames, stepInName } from "./file-names";
import { documentReader } from "./formats/document";
import { isObject } from "./formats/fields";
import { RowReader } from "./formats/row-reader";
import { refuseMissingKeys } from "./missing-keys";
import { withRewards } from "./rewards/find";
import { withoutRepeats } from "./repeated-files";
import { withSavedReading } from "./saved-reading";
import { concatenated, type File, openSeries, type Series } from "./series";
import type { Reading, ReadOptions } from "./types";
import { UnknownShapeError } from "./unknown-shape";

export { Dataset, UnknownShapeError };
export { sampleRows } from "./containers/sample";

const MOST_NAMED = 5;
const SHARD = /-\d+-of-0*(\d+)\.\w+$/;

interface Understood extends Series {
  reader: Pick<RowReader, "read">;
  reading: Reading;
}

/** Opens a file or a folder, and decides from its first rows how it is read. */
export async function openDataset(given: string, givenOptions: ReadOptions = {}): Promise<Dataset> {
  return withRewards(await openRows(given, givenOptions));
}

async function openRows(given: string, givenOptions: ReadOptions): Promise<Dataset> {
  const path = ownName(given);
  const { options, savedIn } = await withSavedReading(path, givenOptions);
  const listing = await listingOf(path);
  if (listing) return openFolder(path, listing, options, savedIn);
  const { container, reader, reading, isDocument } = await understand(
    path,
    [{ path, name: basename(path) }],
    options,
    false,
  );
  const shards = Number(SHARD.exec(path)?.[1]);
  if (shards > 1)
    reading.warnings.push(`This is one of ${shards} shards. Open their folder to read them all.`);
  return new Dataset(
    path,
    container,
    (value) => reader.read(value),
    { ...reading, savedIn },
    isDocument,
    options,
  );
}

/** A folder's data files; undefined if the path is no folder. */
export async function filesOf(path: string): Promise<File[] | undefined> {
  const listing = await listingOf(path);
  return listing && filesNamed(path, listing.names);
}

const filesNamed = (folder: string, names: string[]): File[] =>
  names.map((name) => ({ name, path: join(folder, name) }));

async function listingOf(path: string): Promise<Listing | undefined> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return undefined;
  const listing = await listFolder(path).catch((error) =>
    Promise.reject(new InputError(`Cannot read ${path}: ${causeOf(error)}.`)),
  );
  if (listing.names.length > 0) return listing;
  const [skipped] = listing.skipped;
  const note = skipped ? ` Left out ${oneLine(skipped.name)}: ${skipped.why}.` : "";
  throw new InputError(`${path} is a folder with no data or solution files in it.${note}`);
}

/** Files that hold no solutions, such as a run's metrics, are left out and named. */
async function openFolder(
  path: string,
  { names: all, skipped }: Listing,
  options: ReadOptions,
  savedIn?: string,
): Promise<Dataset> {
  const { files, warnings: repeats } = await withoutRepeats(filesNamed(path, all));
  const byName = new Map<string, Understood>();
  const read: { names: string[]; series: Understood }[] = [];
  const leftOut: { names: string[]; error: InputError }[] = [];
  for (const names of seriesOf(files.map(({ name }) => name)).sort((a, b) => b.length - a.length)) {
    const its = filesNamed(path, names);
    try {
      const series = await understand(its[0].path, its, options, true);
      read.push({ names, series });
      for (const name of names) byName.set(name, series);
    } catch (error) {
      const isQuestion = error instanceof UnknownShapeError && error.choices.length > 0;
      if (isQuestion || !(error instanceof InputError)) throw error;
      leftOut.push({ names, error });
    }
  }
  if (read.length === 0) throw leftOut[0].error;

  const kept = files.filter(({ name }) => byName.has(name));
  const runOf = runNames(
    kept.map(({ name }) => ({ name, isOneRow: byName.get(name)!.isOneRow })),
    basename(path),
  );
  const runs = runOf.size > 0 ? [...new Set(runOf.values())] : undefined;
  const stepOf = new Map(kept.map(({ name }) => [name, stepInName(name)]));
  const textOf = ({ reading: { fields } }: Understood): string => String(fields.samples ?? fields.response);
  const main = read[0].series;
  const warnings = [
    ...repeats,
    ...[...grouped(skipped, ({ why }) => why)].map(([why, some]) => {
      const more = some.length > 1 ? ` and ${some.length - 1} more` : "";
      return `Left out ${some[0].name}${more}: ${why}.`;
    }),
    ...read.flatMap(({ series }) => series.reading.warnings),
    ...read.flatMap(({ names, series }) =>
      textOf(series) === textOf(main) ? [] : `In ${listed(names)}, "${textOf(series)}" is rated.`,
    ),
    ...leftOut.slice(0, MOST_NAMED).flatMap(({ names, error }) => {
      if (read.some(({ series }) => names.some((name) => series.reading.requests === join(path, name))))
        return [];
      return `Left out ${listed(names)}: ${error instanceof UnknownShapeError ? "no problems and solutions were found." : error.message}`;
    }),
  ];
  const unnamed = leftOut.slice(MOST_NAMED).flatMap(({ names }) => names);
  if (unnamed.length > 0)
    warnings.push(`Left out ${count(unnamed.length, "more file")}, such as ${unnamed[0]}.`);
  const other = byName.size > 1 ? [...new Set([FILE_FIELD, ...main.reading.other])] : main.reading.other;
  return new Dataset(
    path,
    concatenated(
      kept.map((file) => ({ ...file, run: runOf.get(file.name) })),
      (file) => byName.get(file.name)!.open(file.path),
    ),
    (value, { part }) => {
      const example = byName.get(part!.name)!.reader.read(value);
      const step = stepOf.get(part!.name);
      if (step !== undefined) example.stepOfFile = step;
      return example;
    },
    {
      ...main.reading,
      files: byName.size,
      runs,
      other,
      warnings: [...new Set(warnings)].map(oneLine),
      savedIn,
    },
    false,
    options,
  );
}

async function understand(
  path: string,
  files: File[],
  options: ReadOptions,
  isFolder: boolean,
): Promise<Understood> {
  try {
    const series = await openSeries(files, options, isFolder);
    const { container, sample, firstError, rowsKey, isDocument } = series;
    if (sample.length === 0)
      throw new InputError(firstError ? `Cannot read ${path}: ${firstError}` : `${path} has no rows.`);
    // A solution file has no fields to map.
    if (!isDocument) await refuseMissingKeys(container, sample, options.mapping);
    const reader = isDocument ? documentReader : new RowReader(sample, options);
    if (reader instanceof RowReader && !reader.usual) throw unreadable(path, series);
    const reading = reader.describe();
    const warnings = container.warnings?.length
      ? [
          ...container.warnings,
          ...reading.warnings.filter((each) => !each.startsWith("No field holds the problem")),
        ]
      : reading.warnings;
    const other = [...new Set([...Object.keys(container.fields ?? {}), ...reading.other])];
    return {
      ...series,
      reader,
      reading: { ...reading, rowsKey, requests: container.joinedWith, other, warnings },
    };
  } catch (error) {
    throw error instanceof UnknownShapeError ? error.about(path) : error;
  }
}

function unreadable(path: string, { sample, firstError, holder, rowsKey }: Series): InputError {
  const filled = Object.entries(sample.find(isObject) ?? {}).filter(([, value]) => value !== null);
  if (filled.length === 0)
    return new InputError(`Cannot read ${path}: ${firstError ?? "its rows are not JSON objects"}`);
  const keys = filled.map(([key]) => key).slice(0, 20);
  const nested = !rowsKey && sample.length === 1 && longestCollection(holder);
  return new UnknownShapeError(
    `no field holds a problem with a worked solution (it has values under: ${keys.join(", ")}). Name them with --prompt-key and --response-key${nested ? `, and with --rows-key if the rows are in "${nested}"` : ""}.`,
  );
}
