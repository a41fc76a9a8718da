import { basename, resolve } from "node:path";
import type { LabelledReadOptions } from "../labels/labelled-examples";
import { isServerUrl } from "../models/server";
import { checkDestination, resolveModel } from "../models/store";
import type { ModelRequest } from "../models/types";
import { bundledFolder } from "../scoring/builtin/model-files";
import { InputError } from "../support/errors";
import { grouped } from "../support/grouped";
import { checkpoint, type Job } from "../support/job";
import { mean } from "../support/numbers";
import type { Base } from "./base";
import { openBuiltinBase } from "./builtin-base";
import { storedCard } from "./card";
import { labelledSteps, type TrainingSolution } from "./examples";
import { compareModels } from "./figures";
import { type LabelledFile, type LabelledSolution, readLabelledFile } from "./labelled-files";
import { learn, scoreAll } from "./learn";
import { type Part, splitByProblem } from "./split";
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
  read?: LabelledReadOptions;
  replace?: boolean;
  onCurves?(curves: TrainingCurves): void;
}

/** Trains a model on labels and saves it, better or not: the card says which. */
export async function trainModel(request: TrainRequest, job: Job): Promise<ModelCard> {
  const { out, name = basename(resolve(out)), seed = 0, read = {}, replace = false, onCurves } = request;
  await checkDestination(out, replace);
  const files: LabelledFile[] = [];
  for (const file of request.files) files.push(await readLabelledFile(file, read, job));
  const solutions = files
    .flatMap((file) => file.solutions)
    .filter(({ targets }) => targets.some((target) => target !== null));
  const parts = splitByProblem(solutions, seed);
  const inPart = (part: Part): LabelledSolution[] => solutions.filter(({ key }) => parts.get(key) === part);
  const meta = request.meta ? await readLabelledFile(request.meta, read, job) : null;
  const trusted = meta && trustedAmong(meta, inPart("training"), parts, job);

  const base = await openBase(request.model, job);
  try {
    const featured = featureReader(base, solutions.length + (trusted?.length ?? 0), job);
    const training = await featured(inPart("training"), true);
    const [validation, heldOut] = [await featured(inPart("validation")), await featured(inPart("heldOut"))];
    const verdicts = (await featured(trusted ?? [])).map(({ inputs, domain }, at) => ({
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

    const after = { rule: base.rule, threshold, solutions: await scoreAll(network, heldOut, job) };
    const old = await base.rate(inPart("heldOut"), job);
    const guess = mean(labelledSteps(training).map(({ target }) => target));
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

    const problemsIn = (part: Part): number => [...parts.values()].filter((other) => other === part).length;
    const card: ModelCard = {
      version: 1,
      name,
      base: base.name,
      method: base.method,
      seed,
      data: files.map(({ counts }) => counts),
      meta: meta?.counts ?? null,
      labelOrigins: countOrigins(solutions),
      problems: {
        training: problemsIn("training"),
        validation: problemsIn("validation"),
        heldOut: problemsIn("heldOut"),
      },
      bestEpoch,
      rule: base.rule,
      threshold,
      ...comparison,
      domainWeights: Object.fromEntries(
        solutions.map(({ domain }) => [domain, domainWeights[curves.domains.indexOf(domain)] ?? 1]),
      ),
      curves,
    };
    await checkpoint(job);
    await base.save(out, network, { name, rule: base.rule, threshold, card: storedCard(card) }, replace);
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
  if (manifest.kind === "builtin") return openBuiltinBase(folder);
  return (await import("./head-base")).openHeadBase(request, manifest.kind === "prm", job);
}

/** Turns solutions into the base's inputs, with one progress count over all calls. */
function featureReader(
  base: Base,
  total: number,
  job: Job,
): (solutions: LabelledSolution[], isForFitting?: boolean) => Promise<TrainingSolution[]> {
  const message = base.method === "head" ? "Reading hidden states" : "Checking steps";
  let done = 0;
  return async (solutions, isForFitting = false) => {
    const featured: TrainingSolution[] = [];
    for (const solution of solutions) {
      await checkpoint(job);
      const { key, domain, targets, isCut } = solution;
      const inputs = await base.inputsOf(solution, { ...job, onProgress: undefined });
      // A solution cut at its first error would teach that the last step is the wrong one.
      featured.push({
        problem: key,
        domain,
        targets,
        inputs: isCut && isForFitting ? inputs.map((input) => input && base.outOfContext(input)) : inputs,
      });
      job.onProgress?.({ message, done: ++done, total });
    }
    return featured;
  };
}

function countOrigins(solutions: LabelledSolution[]): Record<string, number> {
  const origins = solutions.flatMap(({ origins, targets }) =>
    origins.filter((_, at) => targets[at] !== null),
  );
  return Object.fromEntries([...grouped(origins, String)].map(([origin, { length }]) => [origin, length]));
}
