import type { Dataset } from "../../datasets/open";
import { huntsOver } from "../../groups/hunts";
import { readGroups } from "../../groups/read-groups";
import { type Hunt, HUNTS } from "../../groups/types";
import type { Job } from "../../support/job";

const BITS = Object.fromEntries(Object.keys(HUNTS).map((hunt, at) => [hunt, 1 << at])) as Record<
  Hunt,
  number
>;

/** Which rows each hunt finds. It takes a pass of its own, so it starts only once a filter asks for it. */
export class HuntSurvey {
  isDone = false;
  readonly done: Promise<void>;
  private found = new Uint8Array();

  constructor(dataset: Dataset, checks: boolean, job: Job, onDone: () => void) {
    // What stops this pass stops the main one too, which reports it.
    this.done = this.run(dataset, checks, job)
      .catch(() => undefined)
      .then(() => {
        this.isDone = true;
        onDone();
      });
  }

  finder(hunt: Hunt): (row: number) => boolean {
    return (row) => (this.found[row] & BITS[hunt]) > 0;
  }

  private async run(dataset: Dataset, checks: boolean, job: Job): Promise<void> {
    const groups = (await readGroups(dataset, { checks }, job)).groups.map(({ samples }) => samples);
    const found = new Uint8Array(await dataset.countRows(job));
    for (const [hunt, finds] of Object.entries(huntsOver(groups)))
      for (const group of groups)
        for (const sample of group) if (finds(sample, group)) found[sample.row] |= BITS[hunt as Hunt];
    this.found = found;
  }
}
