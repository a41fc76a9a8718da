import { type ByteSource, skip } from "./byte-source";
import type { Container, RawRecord } from "./container";
import { jsonDocument } from "./json-document";
import { cutLines } from "./json-lines";
import { cutValues, type ValuesLayout } from "./json-values";

const BARE_CHAT = /^\s*\[\s*\{(?:\s*"(?:content|value)"\s*:\s*"(?:[^"\\]|\\.)*"\s*,)?\s*"(?:role|from)"\s*:/;

/** JSONL, a JSON array, or pretty-printed values one after another: the content tells, as names often lie. */
export function jsonContainer(source: ByteSource): Container {
  const head = source.head.toString("latin1");
  const seekable = source.offset !== null;
  const offset = source.offset ?? 0;
  const lineEnd = head.includes("\n") || !head.includes("\r") ? "\n" : "\r";
  const sharesLines = !head.trim().includes("\n");
  const hasLineRows = isLinePerRow(head, lineEnd);
  const mayBeOneObject = /^\s*\{/.test(head) && (!hasLineRows || !head.trim().includes(lineEnd));
  const document = mayBeOneObject ? jsonDocument(source, sharesLines) : undefined;
  if (hasLineRows) {
    const batches = (): AsyncIterable<RawRecord[]> =>
      cutLines(source.chunks(), offset, lineEnd.charCodeAt(0));
    return { seekable, unit: "line", document, batches };
  }
  const opening = BARE_CHAT.test(head) ? "" : (/^\s*\[/.exec(head)?.[0] ?? "");
  const layout: ValuesLayout = {
    offset: offset + opening.length,
    line: opening.split("\n").length,
    within: opening ? "array" : "nothing",
  };
  return {
    seekable,
    unit: "line",
    sharesLines,
    document,
    batches: () => cutValues(skip(source.chunks(), opening.length), layout),
  };
}

function isLinePerRow(head: string, lineEnd: string): boolean {
  const lines = head.split(lineEnd, 200).filter((line) => line.trim());
  if (lines.length === 0) return true;
  if (lines.length === 1) return !/^\s*\[/.test(head);
  const isWhole = (line: string): boolean => /^\s*(?:\{.*\}|\[.*\])\s*$/s.test(line);
  if (isWhole(lines[0])) return true;
  // The first line opens a longer value, unless it is just a broken row among whole ones.
  if (/^\s*[[{]\s*$/.test(lines[0]) || (/^\s*\[/.test(lines[0]) && !BARE_CHAT.test(lines[0]))) return false;
  return !/^\s*[{[]/.test(lines[0]) || lines.filter(isWhole).length * 2 >= lines.length - 1;
}
