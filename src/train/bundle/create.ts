import { readdir, realpath, rmdir } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { ConflictTally } from "../../labels/conflicts";
import type { LabelledReadOptions } from "../../labels/labelled-examples";
import type { TrainedPrompt } from "../../models/trained-prompt";
import { writeAtomically } from "../../support/atomic-file";
import { errorCode, InputError } from "../../support/errors";
import { type Job, pacer } from "../../support/job";
import type { WritablePath } from "../../support/writable-path";
import { guardOutput } from "../../support/write-guard";
import type { Listed } from "../listed";
import { withSpool } from "../spool";
import { collect, type Collected, type Collection, collectTraces } from "./collect";
import { readDomainWeights } from "./domain-weights";
import { promptToTrain } from "./judge-prompt";
import { RowSet } from "./row-set";
import { grpoRows, type PrmRow, prmRows, sftRows, trustingSftRows } from "./rows";
import { nameFrom, startingPoint } from "./starting-point";
import type { TraceJudges } from "./traces";
import type { BundleOptions, BundleSummary, Recipe } from "./types";
import { writeBundle } from "./write";

const NEEDS: Record<Recipe | "traces", string> = {
  prm: "labelled steps",
  sft: "good solutions: those with every step labelled right, or the chosen sides of pairs (--trust-unlabelled takes unlabelled ones too)",
  grpo: "pairs with a chosen and a rejected response",
  traces: "labelled pairs or solutions on which a judge reaches the right verdict",
};

export interface CreateBundleOptions extends BundleOptions {
  read?: LabelledReadOptions;
  imageRoot?: string;
  /** Makes an `sft` bundle of these judges' traces, rather than of good solutions. */
  judges?: TraceJudges;
}

/** Writes a folder that trains a model on the files with `python train.py`. */
export async function createBundle(
  files: string[],
  options: CreateBundleOptions,
  job: Job,
): Promise<BundleSummary> {
  const { recipe, judges, seed = 0, validationShare = 0.1 } = options;
  const conflicts = new ConflictTally();
  const read = { ...options.read, conflicts };
  checkOptions(options);
  const out = await freeFolder(options.out, files);
  const domainWeights = options.domainWeightsFile ? await readDomainWeights(options.domainWeightsFile) : {};
  const base = await startingPoint(options.base);
  const judgePrompt = await promptToTrain(options, base, job);

  return withSpool(out, async (spool) => {
    const rows = new RowSet<object>(spool, seed);
    const counts = await collectRows({ files, read, take: rows.add.bind(rows) }, options, judgePrompt, job);
    if (rows.length === 0)
      throw new InputError(
        `The ${recipe} recipe needs ${NEEDS[judges ? "traces" : recipe]}. There are none in ${files.join(", ")}.`,
      );
    const split = rows.split(validationShare);
    if (recipe === "prm") await checkPrmRows(split.train as Listed<PrmRow>, domainWeights, job);

    const sizes = { trainRows: split.train.length, validationRows: split.validation.length };
    const facts = { recipe, base: base.name, ...sizes, ...counts, conflicts: conflicts.report() };
    const contents = {
      facts: {
        ...facts,
        base: await nameFrom(out, base),
        seed,
        sources: files.map((file) => basename(file)),
      },
      isBaseFolder: base.isFolder,
      domainWeights,
      judgePrompt,
      split,
    };
    await writeAtomically(out, async (folder) => {
      await writeBundle(folder, contents, job);
      // Windows renames nothing onto a folder, even an empty one.
      await rmdir(out).catch(() => undefined);
    });
    return { out: resolve(options.out), ...facts, command: "python train.py" };
  });
}

function checkOptions({ recipe, judges, domainWeightsFile, trustUnlabelled }: CreateBundleOptions): void {
  if (judges && recipe !== "sft") throw new InputError("Judge traces are for the sft recipe.");
  if (trustUnlabelled && recipe !== "sft")
    throw new InputError("Only the sft recipe can use unlabelled solutions.");
  if (domainWeightsFile && recipe !== "prm") throw new InputError("Domain weights are for the prm recipe.");
}

/** Where the bundle is to go, with links followed. Traces take hours, so this is settled first. */
async function freeFolder(named: string, inputs: string[]): Promise<WritablePath> {
  const out = await realpath(named).catch(() => resolve(named));
  const isFree = await readdir(out).then(
    (names) => names.length === 0,
    (error) => errorCode(error) === "ENOENT",
  );
  const folder = await guardOutput({ path: out, kind: "folder", inputs });
  if (!isFree)
    throw new InputError(`${named} exists and is not an empty folder. Choose a new one for the bundle.`);
  return folder;
}

function collectRows(
  collection: Collection<object>,
  { recipe, judges, trustUnlabelled, out, imageRoot }: CreateBundleOptions,
  prompt: TrainedPrompt | undefined,
  job: Job,
): Promise<Collected> {
  if (judges) return withSpool(out, (spool) => collectTraces(collection, judges, spool, job));
  if (prompt)
    return collect({ ...collection, takesPairs: true }, (example) => grpoRows(example, prompt), job);
  if (recipe === "prm")
    return collect(
      { ...collection, takesImages: true },
      (example, file) => prmRows(example, file, imageRoot),
      job,
    );
  return collect(collection, trustUnlabelled ? trustingSftRows : sftRows, job);
}

async function checkPrmRows(train: Listed<PrmRow>, weights: Record<string, number>, job: Job): Promise<void> {
  const isWeighted = Object.keys(weights).length > 0;
  const missing = new Set<boolean | null>([true, false]);
  const unweighted = new Set<string>();
  const pace = pacer(job);
  for (const { labels, domain } of train) {
    await pace();
    for (const label of labels) missing.delete(label);
    if (isWeighted && !Object.hasOwn(weights, domain)) unweighted.add(domain);
    if (!isWeighted && missing.size === 0) return;
  }
  if (missing.size > 0) {
    throw new InputError(
      `A PRM needs both right and wrong steps, but the training problems have no ${missing.has(true) ? "right" : "wrong"} one. Label more, or hold out fewer for validation.`,
    );
  }
  if (unweighted.size > 0)
    job.onNotice?.(`These domains have no weight, and get 1: ${[...unweighted].join(", ")}`);
}
