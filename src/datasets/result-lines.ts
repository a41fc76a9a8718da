import { createReadStream } from "node:fs";
import { errorCode } from "../support/errors";
import { refuseNewerVersion } from "../support/format-version";
import type { RawRecord } from "./containers/container";
import { cutLines } from "./containers/json-lines";

export const RESULT_VERSION = 1;

/** What every line of a result file carries beside the result itself. */
export interface ResultStamp {
  version: number;
  row: number;
  /** Which attempt of the row, where it has several. */
  attempt?: number;
  /** Fingerprints of the row's content, and of the model and settings. */
  key: string;
  run: string;
}

/** The lines of a result file from `start` on, each with its place. A torn or damaged line is passed over. */
export async function* readResults<T>(path: string, start = 0): AsyncIterable<[T & ResultStamp, RawRecord]> {
  try {
    for await (const batch of cutLines(createReadStream(path, { start, highWaterMark: 2 ** 20 }), start)) {
      for (const record of batch) {
        const line = parseResult<T>(record.bytes, path);
        if (line) yield [line, record];
      }
    }
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
  }
}

export function parseResult<T>(bytes: Buffer, path: string): (T & ResultStamp) | undefined {
  let line;
  try {
    line = JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
  refuseNewerVersion(line?.version, RESULT_VERSION, path);
  return typeof line?.key === "string" && typeof line.run === "string" ? line : undefined;
}
