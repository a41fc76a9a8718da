import type { LabelledReadOptions } from "../labels/labelled-examples";
import { Column } from "../support/column";
import { type Job, pacer } from "../support/job";
import { scanLabelledFile } from "./labelled-files";
import { hasTargets, type LabelledSolution } from "./labelled-solutions";
import { type Listed, listed } from "./listed";
import { type Part, ProblemTally } from "./split";
import type { Spool } from "./spool";
import type { SourceCounts } from "./types";

/** The files' labelled solutions, split by problem. Their text is on disk. */
export interface TrainingSet extends Record<Part, Listed<LabelledSolution>> {
  sources: SourceCounts[];
  /** By a problem's key. */
  parts: ReadonlyMap<string, Part>;
  /** In the order in which they occur, with the parts that each has solutions in. */
  domains: ReadonlyMap<string, ReadonlySet<Part>>;
  labelOrigins: Record<string, number>;
}

export async function readTrainingSet(
  files: string[],
  { read, seed, spool }: { read: LabelledReadOptions; seed: number; spool: Spool },
  job: Job,
): Promise<TrainingSet> {
  const tally = new ProblemTally();
  const origins = new Map<string, number>();
  const keep = (solution: LabelledSolution): void => {
    if (!hasTargets(solution)) return;
    spool.addJson(solution);
    tally.add(solution);
    for (const [at, origin] of solution.origins.entries())
      if (solution.targets[at] !== null) origins.set(origin!, (origins.get(origin!) ?? 0) + 1);
  };
  const sources: SourceCounts[] = [];
  const cuts = new Column(Uint8Array);
  for (const file of files) {
    const { counts, isCut } = await scanLabelledFile(file, read, keep, job);
    sources.push(counts);
    while (cuts.length < spool.length) cuts.push(Number(isCut));
  }

  const parts = tally.split(seed);
  const records: Record<Part, number[]> = { training: [], validation: [], heldOut: [] };
  const domains = new Map<string, Set<Part>>();
  const pace = pacer(job);
  for (let record = 0; record < cuts.length; record++) {
    await pace();
    const { key, domain } = spool.readJson<LabelledSolution>(record);
    const part = parts.get(key)!;
    records[part].push(record);
    domains.set(domain, (domains.get(domain) ?? new Set<Part>()).add(part));
  }
  const solutionsIn = (part: Part): Listed<LabelledSolution> =>
    listed(records[part].length, (index) => {
      const record = records[part][index];
      return { ...spool.readJson<LabelledSolution>(record), isCut: cuts.get(record) === 1 };
    });
  return {
    training: solutionsIn("training"),
    validation: solutionsIn("validation"),
    heldOut: solutionsIn("heldOut"),
    sources,
    parts,
    domains,
    labelOrigins: Object.fromEntries(origins),
  };
}
