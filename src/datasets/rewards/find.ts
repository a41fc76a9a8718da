import { InputError } from "../../support/errors";
import { grouped } from "../../support/grouped";
import type { DatasetFile } from "../containers/container";
import type { Dataset } from "../dataset";
import { nearestOf } from "../missing-keys";
import { type Example, NO_FIELD } from "../types";
import { mayHoldRewards, schemeOf } from "./scheme";
import type { Observation, RewardScheme } from "./types";

const TRL = "TRL completions";
const FROM_A_FILE = { samples: 512, bytes: 2 ** 21 };

/** Gives the dataset the reward scheme of each of its runs, from as few of their files as settle it. */
export async function withRewards(dataset: Dataset): Promise<Dataset> {
  const { options, reading } = dataset;
  if (!options.rewardKey && !options.advantageKey && !mayHoldRewards(reading.other)) return dataset;
  const seen = new Set<string>();
  for (const [run, files] of grouped(dataset.files, (file) => file.run)) {
    const samples: Observation[] = [];
    let scheme: RewardScheme | undefined;
    // Ever further apart, since a term may only come to life late. The same files are picked as the run grows.
    for (
      let at = 0, isSettled = false;
      at < files.length && !isSettled;
      at = Math.max(at + 1, Math.floor(at * 1.5))
    ) {
      samples.push(...(await observationsIn(dataset, files[at])));
      if (samples.length > 0) ({ scheme, isSettled } = schemeOf(samples, options, reading.shape === TRL));
    }
    for (const { values } of samples) for (const field of values.keys()) seen.add(field);
    if (scheme) dataset.rewards.set(run, scheme);
  }
  for (const [flag, given = ""] of [
    ["--reward-key", options.rewardKey],
    ["--advantage-key", options.advantageKey],
  ]) {
    const missing = given
      .split(",")
      .map((path) => path.trim())
      .find((path) => path && path !== NO_FIELD && !seen.has(path));
    if (missing)
      throw new InputError(
        `No row has a number under "${missing}" (${flag}). ${nearestOf(missing, [...seen])}`.trim(),
      );
  }
  reading.rewards = [...dataset.rewards.values()][0];
  return dataset;
}

async function observationsIn(dataset: Dataset, file: DatasetFile): Promise<Observation[]> {
  const samples: Observation[] = [];
  let [rows, bytes] = [0, 0];
  for await (const batch of file.batches()) {
    for (const record of batch) {
      const entry = dataset.toRow(record, rows++);
      if ("example" in entry) samples.push(...observationsOf(entry.example, file.name));
      if (
        Math.max(rows, samples.length) >= FROM_A_FILE.samples ||
        (bytes += record.bytes.length) > FROM_A_FILE.bytes
      )
        return samples;
    }
  }
  return samples;
}

function observationsOf({ fields = {}, problem, attempts }: Example, file: string): Observation[] {
  const step = `${file} ${Object.entries(fields).find(([path]) => /step$/i.test(path))?.[1]}`;
  return attempts.map((attempt) => {
    const own = Object.entries({ ...(attempts.length === 1 && fields), ...attempt.fields });
    const numbers = own.filter(([, value]) => typeof value !== "string");
    return {
      group: `${step} ${problem}`,
      step,
      values: new Map(numbers.map(([path, value]) => [path, Number(value)])),
    };
  });
}
