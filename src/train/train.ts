import { basename, resolve } from "node:path";
import { encodeTrainedOn, readTrainedOn, TRAINED_ON_FILE, trainedOnKey } from "../evaluate/trained-on";
import { ConflictTally } from "../labels/conflicts";
import { isServerUrl } from "../models/server";
import { checkDestination, resolveModel } from "../models/store";
import type { ModelRequest } from "../models/types";
import { bundledFolder } from "../scoring/builtin/model-files";
import { InputError } from "../support/errors";
import { checkpoint, type Job } from "../support/job";
import { mean } from "../support/numbers";
import type { Base } from "./base";
import { openBuiltinBase } from "./builtin-base";
import { storedCard } from "./card";
import { targetsOf } from "./examples";
import { FeatureTable } from "./feature-table";
import { compareModels } from "./figures";
import { readLabelledFile, type TrainingReadOptions } from "./labelled-files";
import type { LabelledSolution } from "./labelled-solutions";
import { learn, scoreAll } from "./learn";
import { type Spool, withSpool } from "./spool";
import { readTrainingSet } from "./training-set";
import { trustedAmong } from "./trusted-set";
import type { ModelCard, TrainingCurves } from "./types";

export interface TrainRequest {
  /** Labelled datasets, solution files or label logs. */
  files: string[];
  /** The folder of the new model. */
  out: string;
  name?: string;
  model: ModelRequest;
  /** A trusted set, by which the sources are weighted. */
  meta?: string;
  seed?: number;
  read?: TrainingReadOptions;
  replace?: boolean;
  onCurves?(curves: TrainingCurves): void;
}

/** Trains a model on labels and saves it, better or not: the card says which. */
export async function trainModel(request: TrainRequest, job: Job): Promise<ModelCard> {
  await checkDestination(request.out, request.replace);
  return withSpool(request.out, (texts) =>
    withSpool(request.out, (inputs) => trainWith(request, { texts, inputs }, job)),
  );
}

async function trainWith(
  request: TrainRequest,
  spools: Record<"texts" | "inputs", Spool>,
  job: Job,
): Promise<ModelCard> {
  const { out, name = basename(resolve(out)), seed = 0, replace = false, onCurves } = request;
  const conflicts = new ConflictTally();
  const read = { ...request.read, conflicts };
  const set = await readTrainingSet(request.files, { read, seed, spool: spools.texts }, job);
  const meta = request.meta ? await readLabelledFile(request.meta, read, job) : null;
  const trusted = meta && trustedAmong(meta, set, job);

  const base = await openBase(request.model, job);
  try {
    const featured = featureReader(base, spools.inputs, spools.texts.length + (trusted?.length ?? 0), job);
    const training = await featured(set.training, true);
    const [validation, heldOut] = [await featured(set.validation), await featured(set.heldOut)];
    const verdicts = Array.from((await featured(trusted ?? [])).solutions, ({ inputs, domain }, at) => ({
      domain,
      inputs: inputs.filter((input) => input !== null),
      isRight: trusted![at].isRight!,
    }));
    const lesson = {
      training,
      validation,
      trusted: trusted ? verdicts.filter(({ inputs }) => inputs.length > 0) : undefined,
    };
    const { network, threshold, bestEpoch, curves, domainWeights } = await learn(
      base,
      lesson,
      { seed, onCurves },
      job,
    );

    const after = { rule: base.rule, threshold, solutions: await scoreAll(network, heldOut.solutions, job) };
    const old = await base.rate(set.heldOut, job);
    const guess = old ? NaN : mean(targetsOf(training.steps));
    const oldSolutions = after.solutions.map((solution, at) => ({
      ...solution,
      scores: old?.scores[at] ?? solution.scores.map((score) => score && guess),
    }));
    const comparison = await compareModels(
      { rule: old?.rule ?? base.rule, threshold: old?.threshold ?? 0, solutions: oldSolutions },
      after,
      old !== null,
      seed,
      job,
    );

    const problems = { training: 0, validation: 0, heldOut: 0 };
    for (const part of set.parts.values()) problems[part]++;
    const card: ModelCard = {
      version: 1,
      name,
      base: base.name,
      method: base.method,
      seed,
      data: set.sources,
      meta: meta?.counts ?? null,
      labelOrigins: set.labelOrigins,
      conflicts: conflicts.report(),
      problems,
      bestEpoch,
      rule: base.rule,
      threshold,
      ...comparison,
      domainWeights: Object.fromEntries(
        Array.from(set.domains.keys(), (domain) => [
          domain,
          domainWeights[curves.domains.indexOf(domain)] ?? 1,
        ]),
      ),
      curves,
    };
    await checkpoint(job);
    // The held-out problems played no part in the weights or the threshold.
    const trainedOn = {
      problems: new Set(base.trainedOn?.problems),
      isComplete: base.trainedOn?.isComplete ?? true,
    };
    for (const part of [set.training, set.validation, trusted ?? []])
      for (const solution of part) trainedOn.problems.add(trainedOnKey(solution));
    const files = { [TRAINED_ON_FILE]: encodeTrainedOn(trainedOn) };
    await base.save(
      out,
      network,
      { name, rule: base.rule, threshold, card: storedCard(card), files },
      replace,
    );
    return card;
  } finally {
    await base.dispose();
  }
}

async function openBase(request: ModelRequest, job: Job): Promise<Base> {
  if (request.model === "builtin") return openBuiltinBase(bundledFolder());
  if (isServerUrl(request.model))
    throw new InputError(
      "A model on a server cannot be trained here. Import its checkpoint, or create a training bundle.",
    );
  const { folder, manifest } = await resolveModel(request.model);
  if (manifest.kind === "builtin")
    return { ...(await openBuiltinBase(folder)), trainedOn: await readTrainedOn({ folder, manifest }) };
  return (await import("./head-base")).openHeadBase(
    request,
    manifest.kind === "prm" && manifest.family !== "outcome",
    job,
  );
}

/** Turns solutions into the base's inputs, with one progress count over all calls. */
function featureReader(
  base: Base,
  spool: Spool,
  total: number,
  job: Job,
): (solutions: Iterable<LabelledSolution>, isForFitting?: boolean) => Promise<FeatureTable> {
  const message = base.method === "head" ? "Reading hidden states" : "Checking steps";
  let [done, hasTold] = [0, base.seesImages];
  return async (solutions, isForFitting = false) => {
    const table = new FeatureTable(spool);
    for (const solution of solutions) {
      await checkpoint(job);
      const { key, domain, targets, isCut } = solution;
      if (!hasTold && solution.imagePlace) {
        hasTold = true;
        job.onNotice?.(
          `Some rows have images, and ${base.name} cannot see: it learns from their text alone.`,
        );
      }
      const inputs = await base.inputsOf(solution, { ...job, onProgress: undefined });
      // A solution cut at its first error would teach that the last step is the wrong one.
      table.add({
        problem: key,
        domain,
        targets,
        inputs: isCut && isForFitting ? inputs.map((input) => input && base.outOfContext(input)) : inputs,
      });
      job.onProgress?.({ message, done: ++done, total });
    }
    return table;
  };
}
