import { brokenRecord, type Container, type RawRecord, TOO_LARGE } from "../containers/container";
import { parseRecord } from "../containers/parse-record";
import { isObject } from "../formats/fields";
import { MAX_ROW_BYTES } from "../limits";
import { causeOf } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import { isAgentRun } from "./dialects";
import { isEvent } from "./events";
import type { Item } from "./message";
import { isResponsesCall } from "./responses";
import { isSdkEvent } from "./sdk-events";

const isItem = (row: unknown): row is Item =>
  isObject(row) &&
  (typeof row.role === "string" ||
    isResponsesCall(row) ||
    row.type === "reasoning" ||
    isEvent(row) ||
    isSdkEvent(row) ||
    (Array.isArray(row.parts) && /^re(?:quest|sponse)$/.test(String(row.kind))));

/** A session's log wraps each message in an entry with a type, among entries of other types. */
const isEntry = (row: unknown): row is Item => isObject(row) && typeof row.type === "string";

const messageIn = (row: unknown): unknown =>
  isItem(row) || !isEntry(row) ? row : ([row.message, row.payload].find(isItem) ?? {});

/** A message's own id may be shared by the blocks of one reply, so it takes the same content too. */
function entryId(entry: unknown): string | undefined {
  if (!isObject(entry)) return undefined;
  if (typeof entry.uuid === "string") return entry.uuid;
  return entry.id != null && entry.timestamp != null ? fingerprint(JSON.stringify(entry)) : undefined;
}

/** Whether a file's first rows are the messages of one run, rather than runs. */
export function isMessageLog(rows: unknown[]): boolean {
  if (rows.length < 2) return false;
  if (rows.every(isItem)) return isAgentRun(rows);
  const messages = rows.every(isEntry) ? rows.map(messageIn).filter(isItem) : [];
  return messages.some(({ role }) => role === "user") && isAgentRun(messages);
}

/** All the records as one row. A message that is lost would shift the others, so a broken one fails the run. */
export function asOneRun(container: Container): Container {
  async function whole(): Promise<RawRecord> {
    const items: string[] = [];
    const seen = new Set<string>();
    let size = 0;
    for await (const batch of container.batches()) {
      for (const record of batch) {
        if ((size += record.bytes.length) > MAX_ROW_BYTES) return brokenRecord(TOO_LARGE, 1);
        try {
          const entry = parseRecord(record);
          const item = JSON.stringify(messageIn(entry));
          // A resumed session writes its earlier lines again.
          const id = entryId(entry);
          if (id === undefined || seen.size < seen.add(id).size) items.push(item);
        } catch (error) {
          return brokenRecord(causeOf(error), record.line);
        }
      }
    }
    return { bytes: Buffer.from(`{"messages":[${items.join()}]}`), offset: 0, line: 1 };
  }
  return {
    seekable: false,
    unit: container.unit,
    async *batches() {
      yield [await whole()];
    },
  };
}
