import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { distance } from "fastest-levenshtein";
import { isCompanion } from "../../support/companions";
import { InputError } from "../../support/errors";
import { orNothing } from "../evidence/columns";
import { isObject } from "../formats/fields";
import type { ReadOptions } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import type { Container } from "./container";
import { mapRows } from "./map-rows";
import { openContainer } from "./open";
import { parseRecord } from "./parse-record";
import { sampleRows } from "./sample";

type Requests = Map<unknown, unknown>;

/** A batch API answers each request with a line that has the request's `custom_id`, but not its prompt. */
export function isBatchOutput(row: unknown): boolean {
  return isObject(row) && "custom_id" in row && ("response" in row || "result" in row) && !requestOf(row);
}

const requestOf = (row: unknown): unknown =>
  isObject(row) ? (row.body ?? row.params ?? row.request) : undefined;

/** Gives each row its request, from the file that is named or from the one beside it that has its ids. */
export async function withRequests(
  container: Container,
  path: string,
  sample: unknown[],
  options: ReadOptions,
): Promise<Container> {
  const ids = sample.flatMap((row) => (isObject(row) ? [row.custom_id] : []));
  const hasAll = (requests: Requests): boolean => ids.every((id) => requests.has(id));
  const source = options.requests ?? (await requestFileFor(path, hasAll));
  if (!source) {
    const warning = `${basename(path)} is a batch's output, which holds no problems. Put the batch's input file beside it, or name that with --requests.`;
    return { ...container, warnings: [warning] };
  }
  const requests = await requestsIn(source);
  if (!ids.some((id) => requests.has(id)))
    throw new InputError(`${source} has none of the requests that ${path} answers.`);
  const joined = mapRows(container, (row) => [
    isObject(row) ? { ...row, request: requests.get(row.custom_id) } : row,
  ]);
  return { ...joined, joinedWith: source };
}

/** Ids such as "request-1" recur in every batch, so among several files that fit, only the name can tell. */
async function requestFileFor(
  path: string,
  hasAll: (requests: Requests) => boolean,
): Promise<string | undefined> {
  const own = basename(path);
  const stem = (name: string): string =>
    name.replace(/in(?:puts?)?\b|out(?:puts?)?\b|(?:in|out)puts?|requests?|results?|responses?|[\W_]/gi, "");
  const names = (await readdir(dirname(path))).filter(
    (name) => name !== own && /\.jsonl?(?:\.\w+)?$/i.test(name) && !isCompanion(name),
  );
  const fitting: string[] = [];
  for (const name of names.sort((a, b) => distance(stem(a), stem(own)) - distance(stem(b), stem(own)))) {
    const other = join(dirname(path), name);
    if (!hasAll(await requestsIn(other).catch(() => new Map()))) continue;
    if (stem(name) === stem(own)) return other;
    fitting.push(other);
  }
  if (fitting.length < 2) return fitting[0];
  const choices = fitting
    .slice(0, 8)
    .map((requests) => ({ title: basename(requests), options: { requests } }));
  throw new UnknownShapeError(
    "several files hold requests with the ids of this batch. Say which is its input:",
    choices,
  );
}

async function requestsIn(path: string): Promise<Requests> {
  const container = await openContainer(path, {});
  const requests: Requests = new Map();
  const [first] = (await sampleRows(container, 1)).values;
  if (!requestOf(first)) return requests;
  for await (const batch of container.batches()) {
    for (const row of batch.map((record) => orNothing(() => parseRecord(record))))
      if (isObject(row)) requests.set(row.custom_id, requestOf(row));
  }
  return requests;
}
