// An Arrow message's header is a FlatBuffers table. The slots are those of Arrow's Message.fbs and Schema.fbs.

const [SCHEMA, DICTIONARY_BATCH] = [1, 2];
export const RECORD_BATCH = 3;

/** What a message is and how long its body is. Throws for a damaged count, over which the library would loop for minutes. */
export function checkedHeader(header: Buffer): { type: number; bodyLength: number } {
  /** Where a table's field is; 0 if it is left out. */
  function fieldAt(table: number, slot: number): number {
    const slots = table - header.readInt32LE(table);
    const offset = slot < header.readUInt16LE(slots) ? header.readUInt16LE(slots + slot) : 0;
    return offset && table + offset;
  }
  const follow = (at: number): number => at && at + header.readInt32LE(at);
  /** Where each of a list's items would be, if they are offsets. */
  function listAt(table: number, slot: number): number[] {
    const list = follow(fieldAt(table, slot));
    const length = list && header.readUInt32LE(list);
    if (list + length * 4 > header.length) throw new Error("a list is longer than its header");
    return Array.from({ length }, (_, at) => list + 4 + at * 4);
  }
  function checkField(field: number): void {
    listAt(field, 16);
    for (const child of listAt(field, 14)) checkField(follow(child));
  }

  const message = header.readUInt32LE(0);
  const [typeAt, content, bodyAt] = [fieldAt(message, 6), follow(fieldAt(message, 8)), fieldAt(message, 10)];
  const type = typeAt && header[typeAt];
  listAt(message, 12);
  if (type === SCHEMA) {
    listAt(content, 8);
    for (const field of listAt(content, 6)) checkField(follow(field));
  } else {
    const batch = type === DICTIONARY_BATCH ? follow(fieldAt(content, 6)) : content;
    for (const slot of [6, 8, 12]) listAt(batch, slot);
  }
  return { type, bodyLength: bodyAt && Number(header.readBigInt64LE(bodyAt)) };
}
