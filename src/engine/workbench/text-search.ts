import type { RawRecord } from "../../datasets/containers/container";
import type { Dataset } from "../../datasets/open";
import { Column } from "../../support/column";
import { type Job, pacer } from "../../support/job";

/** Finds, in the background, the rows whose id, problem or solution holds a text, in any letter case. */
export class TextSearch {
  readonly done: Promise<void>;
  isDone = false;
  private readonly matches = new Column(Uint8Array);
  private readonly controller = new AbortController();

  constructor(
    readonly text: string,
    dataset: Dataset,
    onGrow: () => void,
  ) {
    // A file that fails under the search is being replaced, and the search starts again with the new one.
    this.done = this.run(dataset, { signal: this.controller.signal }, onGrow).catch(() => undefined);
  }

  readonly has = (row: number): boolean => this.matches.get(row) === 1;

  cancel(): void {
    this.controller.abort();
  }

  private async run(dataset: Dataset, job: Job, onGrow: () => void): Promise<void> {
    const wanted = this.text.toLowerCase();
    // JSON may escape anything but letters and digits, so only a run of those can be sought in the raw bytes.
    const word = (wanted.match(/[a-z\d]+/g) ?? [""]).reduce((a, b) => (b.length > a.length ? b : a));
    const rough = new RegExp(word, "i");
    const holdsText = (record: RawRecord, at: number): boolean => {
      const row = dataset.toRow(record, at);
      if ("error" in row) return false;
      const { id, problem, attempts } = row.example;
      return [String(id ?? ""), problem, ...attempts.map(({ text }) => text)].some((text) =>
        text.toLowerCase().includes(wanted),
      );
    };
    const pace = pacer(job);
    let row = 0;
    for await (const batch of dataset.container.batches()) {
      for (const record of batch) {
        if (rough.test(record.bytes.toString("latin1")) && holdsText(record, row)) this.matches.set(row, 1);
        if (row++ % 64 === 0) await pace();
      }
      onGrow();
    }
    this.isDone = true;
    onGrow();
  }
}
