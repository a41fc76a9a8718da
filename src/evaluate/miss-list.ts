import type { StepMiss } from "./types";

const CHUNK_BYTES = 2 ** 20;

/** Its excerpt lies in a shared buffer. As strings, those of a gigabyte's misses would take three times the room. */
class StoredMiss implements StepMiss {
  readonly file: string;
  readonly row: number;
  readonly attempt: StepMiss["attempt"];
  readonly gold: number;
  readonly predicted: number | null;
  readonly #chunk: Buffer;
  readonly #start: number;
  readonly #end: number;

  constructor({ file, row, attempt, gold, predicted }: StepMiss, chunk: Buffer, start: number, end: number) {
    [this.file, this.row, this.attempt, this.gold, this.predicted] = [file, row, attempt, gold, predicted];
    [this.#chunk, this.#start, this.#end] = [chunk, start, end];
  }

  get excerpt(): string {
    return this.#chunk.toString("utf8", this.#start, this.#end);
  }

  toJSON(): StepMiss {
    const { file, row, attempt, excerpt, gold, predicted } = this;
    return { file, row, attempt, excerpt, gold, predicted };
  }
}

export class MissList {
  readonly all: StepMiss[] = [];
  private chunk = Buffer.alloc(0);
  private used = 0;

  add(miss: StepMiss): void {
    if (this.used + Buffer.byteLength(miss.excerpt) > this.chunk.length)
      [this.chunk, this.used] = [Buffer.alloc(CHUNK_BYTES), 0];
    const start = this.used;
    this.used += this.chunk.write(miss.excerpt, start);
    this.all.push(new StoredMiss(miss, this.chunk, start, this.used));
  }
}
