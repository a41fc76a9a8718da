import { fingerprint } from "../../support/hash";
import { isObject } from "../../support/is-object";
import { orNothing } from "../evidence/columns";
import type { Container } from "./container";
import { mapRows } from "./map-rows";
import { parseRecord } from "./parse-record";

type Row = Record<string, unknown>;

export const isFilteredSample = (row: unknown): row is Row =>
  isObject(row) && "doc_id" in row && "resps" in row && typeof row.filter === "string";

/** The summary that lm-evaluation-harness and lighteval write beside their samples. */
export const isMetricsSummary = (value: unknown): boolean =>
  isObject(value) &&
  isObject(value.results) &&
  !("samples" in value) &&
  ["configs", "n-shot", "config_general"].some((key) => isObject(value[key]));

const replyKey = ({ doc_id, doc_hash, resps }: Row): string =>
  fingerprint(JSON.stringify([doc_id, doc_hash, resps]));

/**
 * lm-evaluation-harness writes each reply once for every filter of its task. This keeps the first, and gives it
 * what the other filters found, under `filters`.
 */
export function withFiltersJoined(container: Container): Container {
  async function filtersByReply(): Promise<Map<string, { first: unknown; others?: Record<string, Row> }>> {
    const found: Awaited<ReturnType<typeof filtersByReply>> = new Map();
    for await (const batch of container.batches()) {
      // A broken row is reported by the pass that follows.
      for (const row of batch
        .map((record) => orNothing(() => parseRecord(record)))
        .filter(isFilteredSample)) {
        const key = replyKey(row);
        const known = found.get(key) ?? found.set(key, { first: row.filter }).get(key)!;
        if (known.first !== row.filter)
          known.others = { ...known.others, [String(row.filter)]: findingsOf(row) };
      }
    }
    return found;
  }
  return {
    ...container,
    seekable: false,
    document: undefined,
    async *batches() {
      const filters = await filtersByReply();
      yield* mapRows(container, (row) => {
        const known = isFilteredSample(row) ? filters.get(replyKey(row)) : undefined;
        if (!known?.others) return [row];
        return known.first === (row as Row).filter ? [{ ...(row as Row), filters: known.others }] : [];
      }).batches();
    },
  };
}

function findingsOf(row: Row): Row {
  const metrics = Array.isArray(row.metrics) ? row.metrics.map(String) : ["exact_match"];
  return Object.fromEntries(["filtered_resps", ...metrics].map((key) => [key, row[key]]));
}
