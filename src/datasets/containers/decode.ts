import { isUtf8 } from "node:buffer";
import { RowError } from "../row-error";

/** Other scripts fill whole words with high bytes; Western text has an accent here and there. */
const NOT_WESTERN = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}/;

/** UTF-8 or, where the bytes cannot be that and look Western, Windows-1252. */
export function decodeText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const raw = bytes.toString("latin1");
  if (UTF8_SEQUENCE.test(raw))
    throw new RowError(
      "not valid UTF-8: the text is damaged or cut off, or in an encoding that must be named",
    );
  if (NOT_WESTERN.test(raw)) {
    throw new RowError(
      "neither UTF-8 nor Windows-1252: save the file as UTF-8, or name its encoding (under Fields, or with --encoding)",
    );
  }
  // Without `stream`, some Node versions take a Latin-1 shortcut that loses € and curly quotes.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}
