import { sum } from "../support/numbers";
import type { Part } from "./prompt";
import type { Block } from "./types";

const TAG_CHARACTERS = 40;
/** Of a block that is split, this much is shown twice, so that no sentence is only seen in halves. */
const OVERLAP = 200;

/** Where the next part begins. */
export interface Position {
  block: number;
  offset: number;
}

export const START: Position = { block: 0, offset: 0 };

/** In UTF-8 bytes, which follow tokens across scripts better than characters do. */
export const sizeOf = (blocks: Block[]): number =>
  sum(blocks.map(({ text }) => Buffer.byteLength(text) + TAG_CHARACTERS));

/** As much as fits in `room` from `from` on, and where the rest begins. No text is ever left out. */
export function partAt(blocks: Block[], from: Position, room: number): Part & { next: Position } {
  const shown = reminderFor(blocks.slice(0, from.block), room / 3);
  let left = room - sizeOf(shown);
  let { block, offset } = from;
  for (; block < blocks.length; block++, offset = 0) {
    const rest = { ...blocks[block], text: blocks[block].text.slice(offset) };
    const size = sizeOf([rest]);
    if (size <= left) {
      shown.push(rest);
      left -= size;
      continue;
    }
    // A block is split only where keeping it whole would leave much of the part empty.
    if (block > from.block && left < room / 3) break;
    const length = Math.max(2, Math.floor((rest.text.length * left) / size));
    shown.push({ ...rest, text: rest.text.slice(0, length).replace(/[\ud800-\udbff]$/, "") });
    offset += length - Math.min(OVERLAP, Math.ceil(length / 4));
    if (/[\udc00-\udfff]/.test(blocks[block].text[offset])) offset++;
    break;
  }
  const isFirst = from.block === 0 && from.offset === 0;
  return { blocks: shown, isFirst, isLast: block === blocks.length, next: { block, offset } };
}

/** Later parts repeat the prompt, or failing that the task alone, if it fits. */
function reminderFor(read: Block[], room: number): Block[] {
  const prompt = read.filter(({ step }) => step === null);
  const task = prompt.filter(({ kind }) => kind === "user").slice(-1);
  return [prompt, task].find((blocks) => sizeOf(blocks) <= room) ?? [];
}
