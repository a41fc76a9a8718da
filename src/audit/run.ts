import { parseFilter } from "../columns/filter";
import { groupSamples } from "../columns/select";
import type { SampleTable } from "../columns/table";
import type { RewardScheme } from "../datasets/rewards/types";
import type { Statement } from "./types";

/** A statement before its samples are read. */
export type Draft = Omit<Statement, "cited" | "samples"> & {
  /** The samples to cite first; by default, the latest that `where` finds. */
  best?: number[];
};

/** The samples of one training or evaluation run. */
export class Run {
  /** In order. Samples that name no training step are in none. */
  readonly steps: { step: number; samples: Uint32Array }[];

  constructor(
    readonly table: SampleTable,
    readonly samples: Uint32Array,
    readonly name: string,
    /** The filter that finds these samples in the table's dataset; empty for all. */
    readonly where: string,
    readonly scheme: RewardScheme | undefined,
  ) {
    this.steps = groupSamples(table, samples, ["train_step"]).flatMap(({ key: [step], samples }) =>
      typeof step === "number" ? { step, samples } : [],
    );
  }

  /** The filter's columns must be filled. */
  matching(where: string): Uint32Array {
    return this.samples.filter(parseFilter(where, this.table.catalogue).over(this.table));
  }

  /** A filter for the dataset as a whole that finds only this run's samples. */
  narrowed(where: string): string {
    return this.where ? `(${this.where}) and (${where})` : where;
  }
}

/** `count` runs of neighbours, as nearly of one length as can be. */
export function inBins<T>(items: T[], count: number): T[][] {
  const bins = Math.min(count, items.length);
  const edge = (bin: number): number => Math.round((bin * items.length) / bins);
  return Array.from({ length: bins }, (_, bin) => items.slice(edge(bin), edge(bin + 1)));
}
