import type { Dataset } from "../../datasets/open";
import { huntsOver, LONE_HUNTS } from "../../groups/hunts";
import { readGroups } from "../../groups/read-groups";
import { type Hunt, HUNTS, type Sample } from "../../groups/types";
import { Column } from "../../support/column";
import type { Job } from "../../support/job";

const BITS = Object.fromEntries(Object.keys(HUNTS).map((hunt, at) => [hunt, 1 << at])) as Record<
  Hunt,
  number
>;

/**
 * Which rows each hunt finds. It takes a pass of its own, so it starts only once a filter asks for it. Most hunts show
 * their rows as the pass goes.
 */
export class HuntSurvey {
  isDone = false;
  readonly done: Promise<void>;
  private readonly found = new Column(Uint8Array);

  constructor(
    dataset: Dataset,
    checks: boolean,
    job: Job,
    private readonly onGrow: () => void,
  ) {
    // What stops this pass stops the main one too, which reports it.
    this.done = this.run(dataset, checks, job)
      .catch(() => undefined)
      .then(() => {
        this.isDone = true;
        onGrow();
      });
  }

  finder(hunt: Hunt): (row: number) => boolean {
    return (row) => (this.found.get(row) & BITS[hunt]) > 0;
  }

  private async run(dataset: Dataset, checks: boolean, job: Job): Promise<void> {
    const onRow = (samples: Sample[]): void => this.note(LONE_HUNTS, samples);
    const groups = (await readGroups(dataset, { checks, onRow }, job)).groups.map(({ samples }) => samples);
    const rest = Object.fromEntries(
      Object.entries(huntsOver(groups)).filter(([hunt]) => !(hunt in LONE_HUNTS)),
    );
    for (const group of groups) this.note(rest, group);
  }

  private note(hunts: Partial<ReturnType<typeof huntsOver>>, samples: Sample[]): void {
    for (const [hunt, finds] of Object.entries(hunts)) {
      for (const { row } of samples.filter((sample) => finds(sample, samples))) {
        this.found.set(row, this.found.get(row) | BITS[hunt as Hunt]);
        this.onGrow();
      }
    }
  }
}
