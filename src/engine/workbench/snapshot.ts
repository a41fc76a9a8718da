import { LRUCache } from "lru-cache";
import { stampOf } from "../../datasets/containers/folder";
import { companionPath } from "../../support/companions";
import { openDataset } from "../../datasets/open";
import { RowIndex } from "../../datasets/row-index";
import type { Hunt } from "../../groups/types";
import type { LabelLog } from "../../labels/log";
import { placeOldLabels } from "../../labels/old-labels";
import { isCancellation, messageOf } from "../../support/errors";
import type { Bench } from "../protocol";
import { HuntSurvey } from "../groups/hunt-survey";
import { FieldValues } from "./field-values";
import { Survey } from "./survey";
import { TextSearch } from "./text-search";

const FIELDS_KEPT = 24;

/** Changes when the data does, or the choice of fields that is saved beside it. */
export async function stateOf(path: string): Promise<string> {
  return `${await stampOf(path)} ${await stampOf(companionPath(path, "fields"))}`;
}

/** One state of a file on disk, with all that is worked out from it in the background. */
export class Snapshot {
  readonly survey: Survey;
  /** Resolves when the index and the survey are complete, or have failed. */
  readonly read: Promise<void>;
  isRead = false;
  failure?: string;
  private readonly controller = new AbortController();
  private search?: TextSearch;
  private readonly hunts = new Map<boolean, HuntSurvey>();
  private readonly fields = new LRUCache<string, FieldValues>({
    max: FIELDS_KEPT,
    dispose: (values) => values.cancel(),
  });

  private constructor(
    readonly stamp: string,
    readonly index: RowIndex,
    private readonly log: LabelLog,
    labeller: string,
    private readonly onGrow: () => void,
  ) {
    this.survey = new Survey(index, log, labeller);
    this.read = this.readAll();
  }

  static async open({ path, read, labeller }: Bench, log: LabelLog, onGrow: () => void): Promise<Snapshot> {
    const stamp = await stateOf(path);
    return new Snapshot(stamp, await RowIndex.open(await openDataset(path, read)), log, labeller, onGrow);
  }

  /** The search for this text, which replaces any other. */
  searchFor(text: string): TextSearch | undefined {
    if (this.search?.text !== text) {
      this.search?.cancel();
      this.search = text ? new TextSearch(text, this.index.dataset, this.onGrow) : undefined;
    }
    return this.search;
  }

  /** A field's values are read when it is first asked for. */
  readonly valuesOf = (name: string): FieldValues => {
    if (!this.fields.has(name)) this.fields.set(name, new FieldValues(name, this.index.dataset, this.onGrow));
    return this.fields.get(name)!;
  };

  /** The exact checks take most of the time, so they are run only for the hunts that need them. */
  readonly huntFor = (hunt: Hunt): HuntSurvey => {
    const checks = hunt === "proved" || hunt === "wrong-working" || this.hunts.get(true)?.isDone === true;
    if (!this.hunts.has(checks))
      this.hunts.set(
        checks,
        new HuntSurvey(this.index.dataset, checks, { signal: this.controller.signal }, this.onGrow),
      );
    return this.hunts.get(checks)!;
  };

  async close(): Promise<void> {
    this.controller.abort();
    this.search?.cancel();
    this.fields.clear();
    await this.read;
    await this.index.close();
  }

  private async readAll(): Promise<void> {
    const job = { signal: this.controller.signal };
    try {
      await this.index.build(job, this.onGrow);
      const { dataset } = this.index;
      await placeOldLabels(this.log, () => dataset.rows(job), dataset.isDocument && dataset.path, job);
      await this.survey.run(job, this.onGrow);
    } catch (error) {
      if (!isCancellation(error)) this.failure = `Only part of the file could be read: ${messageOf(error)}`;
    }
    this.isRead = true;
    this.onGrow();
  }
}
