import { existsSync } from "node:fs";
import { readdir, rmdir, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { normalText } from "../../datasets/split-by-problem";
import type { LabelledReadOptions } from "../../labels/labelled-examples";
import { writeAtomically } from "../../support/atomic-file";
import { errorCode, InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { seededRandom, shuffled } from "../../support/random";
import { snakeCaseKeys } from "../../support/snake-case";
import { collect, type Collected, collectTraces } from "./collect";
import { readDomainWeights } from "./domain-weights";
import { grpoRows, type PrmRow, prmRows, type SftRow, sftRows, trustingSftRows } from "./rows";
import type { TraceJudges } from "./traces";
import type { BundleOptions, BundleSummary, Recipe } from "./types";
import { copyTemplates, type Split, writeRoll, writeSplit } from "./write";

const VERSION = 1;
const DEFAULT_BASE = "Qwen/Qwen2.5-1.5B-Instruct";

const ROWS_OF = { prm: prmRows, sft: sftRows, grpo: grpoRows };

const NEEDS: Record<Recipe | "traces", string> = {
  prm: "labelled steps",
  sft: "good solutions: those with every step labelled right, or the chosen sides of pairs (--trust-unlabelled takes unlabelled ones too)",
  grpo: "pairs with a chosen and a rejected response",
  traces: "labelled pairs or solutions on which a judge reaches the right verdict",
};

export interface CreateBundleOptions extends BundleOptions {
  read?: LabelledReadOptions;
  /** Makes an `sft` bundle of these judges' traces, rather than of good solutions. */
  judges?: TraceJudges;
}

/** Writes a folder that trains a model on the files with `python train.py`. */
export async function createBundle(
  files: string[],
  options: CreateBundleOptions,
  job: Job,
): Promise<BundleSummary> {
  const { recipe, judges, read = {}, seed = 0, validationShare = 0.1, base: named = DEFAULT_BASE } = options;
  const out = resolve(options.out);
  await checkOptions(options);
  const weights = options.domainWeightsFile ? await readDomainWeights(options.domainWeightsFile) : {};
  const collected: Collected<object> = judges
    ? await collectTraces(files, read, judges, job)
    : await collect<object>(files, read, options.trustUnlabelled ? trustingSftRows : ROWS_OF[recipe], job);
  const { rows, ...counts } = collected;
  if (rows.length === 0)
    throw new InputError(
      `The ${recipe} recipe needs ${NEEDS[judges ? "traces" : recipe]}. There are none in ${files.join(", ")}.`,
    );
  const split = splitByProblem(rows, validationShare, seed);
  if (recipe === "prm") checkPrmRows(split.train as PrmRow[], weights, job);

  const base = existsSync(named) ? resolve(named) : named;
  const facts = {
    recipe,
    base,
    trainRows: split.train.length,
    validationRows: split.validation.length,
    ...counts,
  };
  const manifest = {
    version: VERSION,
    ...(snakeCaseKeys(facts) as object),
    seed,
    sources: files.map((file) => basename(file)),
    domain_weights: weights,
  };
  await writeAtomically(out, async (folder) => {
    await writeSplit(join(folder, "data"), split, job);
    await writeFile(join(folder, "bundle.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    await copyTemplates(folder, recipe);
    if (recipe === "sft") await writeRoll(join(folder, "roll"), split as Split<SftRow>, { base, seed }, job);
    // Windows renames nothing onto a folder, even an empty one.
    await rmdir(out).catch(() => undefined);
  });
  return { out, ...facts, command: "python train.py" };
}

async function checkOptions({
  recipe,
  out,
  judges,
  domainWeightsFile,
  trustUnlabelled,
}: CreateBundleOptions): Promise<void> {
  if (judges && recipe !== "sft") throw new InputError("Judge traces are for the sft recipe.");
  if (trustUnlabelled && recipe !== "sft")
    throw new InputError("Only the sft recipe can use unlabelled solutions.");
  if (domainWeightsFile && recipe !== "prm") throw new InputError("Domain weights are for the prm recipe.");
  const isFree = await readdir(out).then(
    (names) => names.length === 0,
    (error) => errorCode(error) === "ENOENT",
  );
  if (!isFree)
    throw new InputError(`${out} exists and is not an empty folder. Choose a new one for the bundle.`);
}

/** Unlike a split by hash, this leaves neither part empty when there are few problems. */
function splitByProblem<T>(rows: Collected<T>["rows"], share: number, seed: number): Split<T> {
  const random = seededRandom(seed);
  const problems = shuffled([...new Set(rows.map(({ problem }) => normalText(problem)))].sort(), random);
  const held = new Set(problems.slice(0, Math.min(Math.ceil(share * problems.length), problems.length - 1)));
  const split: Split<T> = { train: [], validation: [] };
  // Shuffled, because ROLL trains in the file's order.
  for (const { problem, row } of shuffled(rows, random))
    split[held.has(normalText(problem)) ? "validation" : "train"].push(row);
  return split;
}

function checkPrmRows(train: PrmRow[], weights: Record<string, number>, job: Job): void {
  for (const verdict of [true, false]) {
    if (train.some(({ labels }) => labels.includes(verdict))) continue;
    throw new InputError(
      `A PRM needs both right and wrong steps, but the training problems have no ${verdict ? "right" : "wrong"} one. Label more, or hold out fewer for validation.`,
    );
  }
  const unweighted = [...new Set(train.map(({ domain }) => domain))].filter(
    (domain) => !Object.hasOwn(weights, domain),
  );
  if (Object.keys(weights).length > 0 && unweighted.length > 0)
    job.onNotice?.(`These domains have no weight, and get 1: ${unweighted.join(", ")}`);
}
