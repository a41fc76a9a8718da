import type { SampleTable } from "../columns/table";
import { asNumberKey, fingerprint } from "../support/hash";
import type { Job } from "../support/job";

/** For each sample, a name that follows its text when rows move. Label logs store these, so the recipe stays. */
export async function sampleKeys(table: SampleTable, job: Job): Promise<string[]> {
  await table.fill(["content_key"], job);
  const [contents, samples] = [table.values("content_key"), table.values("sample")];
  const copies = new Map<string, number>();
  return Array.from({ length: table.size }, (_, index) => {
    const key = `${Number(contents.get(index)).toString(16)}.${samples.get(index)}`;
    const copy = copies.get(key) ?? 0;
    copies.set(key, copy + 1);
    // Rows that repeat are drawn one by one, like any others.
    return copy === 0 ? key : `${key}.${copy}`;
  });
}

/**
 * The samples in a random order that only the seed and their keys decide. Any start of it is a random sample, and a
 * filter or a group keeps the order of the samples that it has.
 */
export function randomOrder(samples: Iterable<number>, keys: string[], seed: string): number[] {
  return Array.from(samples, (index) => ({ index, rank: asNumberKey(fingerprint(seed, keys[index])) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ index }) => index);
}
