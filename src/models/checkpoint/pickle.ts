/** The name of a Python class or function. It is only ever compared, never looked up. */
export class Global {
  constructor(readonly name: string) {}
}

export interface PickleReaders {
  /** What a call stands for. It throws for any that it does not know. */
  call(name: string, args: unknown[]): unknown;
  /** What a reference to data outside the pickle stands for. */
  reference(id: unknown): unknown;
}

/** Reads the part of Python's pickle format that state dicts use, as data: nothing in it is run. */
export function readPickle(bytes: Buffer, readers: PickleReaders): unknown {
  const stack: unknown[] = [];
  const marks: number[] = [];
  const memo = new Map<number, unknown>();
  let at = 0;

  const take = (length: number): Buffer => {
    if (at + length > bytes.length) throw new Error("its pickle ends early");
    return bytes.subarray(at, (at += length));
  };
  const unsigned = (length: number): number => take(length).readUIntLE(0, length);
  const signed = (length: number): number => (length ? take(length).readIntLE(0, length) : 0);
  const line = (): string =>
    take(Math.max(bytes.indexOf("\n", at) + 1 - at, 1))
      .toString()
      .trimEnd();
  const sinceMark = (): unknown[] => stack.splice(marks.pop() ?? 0);
  const append = (items: unknown[]): unknown => (stack.at(-1) as unknown[]).push(...items);
  const setItems = (items: unknown[]): void => {
    const dict = stack.at(-1) as Map<unknown, unknown>;
    for (let key = 0; key < items.length; key += 2) dict.set(items[key], items[key + 1]);
  };
  const call = ([callee, args]: unknown[]): unknown => {
    if (callee instanceof Global && Array.isArray(args)) return readers.call(callee.name, args);
    throw new Error("its pickle is malformed");
  };

  const pushes: Record<string, () => unknown> = {
    N: () => null,
    "\x88": () => true,
    "\x89": () => false,
    K: () => unsigned(1),
    M: () => unsigned(2),
    J: () => signed(4),
    "\x8a": () => signed(unsigned(1)),
    G: () => take(8).readDoubleBE(),
    X: () => take(unsigned(4)).toString(),
    "\x8c": () => take(unsigned(1)).toString(),
    "}": () => new Map(),
    "]": () => [],
    ")": () => [],
    t: sinceMark,
    "\x85": () => stack.splice(-1),
    "\x86": () => stack.splice(-2),
    "\x87": () => stack.splice(-3),
    c: () => new Global(`${line()}.${line()}`),
    "\x93": () => new Global(stack.splice(-2).join(".")),
    h: () => memo.get(unsigned(1)),
    j: () => memo.get(unsigned(4)),
    Q: () => readers.reference(stack.pop()),
    R: () => call(stack.splice(-2)),
  };
  const effects: Record<string, () => unknown> = {
    "\x80": () => take(1), // the protocol's version
    "\x95": () => take(8), // a frame's length
    "(": () => marks.push(stack.length),
    q: () => memo.set(unsigned(1), stack.at(-1)),
    r: () => memo.set(unsigned(4), stack.at(-1)),
    "\x94": () => memo.set(memo.size, stack.at(-1)),
    a: () => append(stack.splice(-1)),
    e: () => append(sinceMark()),
    s: () => setItems(stack.splice(-2)),
    u: () => setItems(sinceMark()),
    b: () => stack.pop(), // an object's attributes, which for a state dict are only version notes
  };

  for (;;) {
    const code = take(1).toString("latin1");
    if (code === ".") return stack.pop();
    if (code in pushes) stack.push(pushes[code]());
    else if (code in effects) effects[code]();
    else throw new Error(`its pickle holds more than tensors (opcode 0x${code.charCodeAt(0).toString(16)})`);
  }
}
