import { z } from "zod";
import { InputError } from "../../support/errors";
import { checked } from "./source";

const positive = z.number().positive();

/** `rope_parameters` since transformers 5; before, `rope_scaling` with `rope_theta` beside it. */
export const ropeSchema = z.looseObject({
  rope_type: z.string().optional(),
  type: z.string().optional(),
  rope_theta: positive.optional(),
  partial_rotary_factor: positive.nullish(),
  mrope_section: z.array(z.number().int().nonnegative()).length(3).nullish(),
});

interface RopeConfig {
  rope_theta?: number | null;
  rope_scaling?: z.infer<typeof ropeSchema> | null;
  rope_parameters?: z.infer<typeof ropeSchema> | null;
  max_position_embeddings: number;
}

export interface Rope {
  /** Radians per position, for each pair of a head's values. */
  frequencies: number[];
  /** What the sines and cosines are multiplied by. */
  amplitude: number;
  /** For each pair, which position of an image's token turns it: 0 its start, 1 its row, 2 its column. */
  axes?: number[];
}

const linearSchema = z.object({ factor: positive });
const llama3Schema = linearSchema.extend({
  low_freq_factor: positive,
  high_freq_factor: positive,
  original_max_position_embeddings: positive,
});
const yarnSchema = linearSchema.extend({
  original_max_position_embeddings: positive.nullish(),
  attention_factor: positive.nullish(),
  beta_fast: positive.nullish(),
  beta_slow: positive.nullish(),
  mscale: z.null().optional(),
  truncate: z.literal(true).optional(),
});

const clamp = (share: number): number => Math.min(Math.max(share, 0), 1);

export function ropeOf(config: RopeConfig, wholeHead: number, rotaryShare = 1): Rope {
  const settings = config.rope_scaling ?? config.rope_parameters ?? {};
  if ((settings.partial_rotary_factor ?? rotaryShare) !== rotaryShare)
    throw new InputError("config.json has a partial_rotary_factor, which this architecture does not use.");
  const headSize = Math.floor(wholeHead * rotaryShare);
  const theta = settings.rope_theta ?? config.rope_theta ?? config.rope_parameters?.rope_theta ?? 10_000;
  const plain = Array.from({ length: headSize / 2 }, (_, pair) => theta ** ((-2 * pair) / headSize));
  const read = <T>(schema: z.ZodType<T>): T => checked(settings, schema, "The rope scaling in config.json");
  /** Every kind of scaling slows each frequency by some share of `factor`. */
  const slowed = (
    factor: number,
    share: (frequency: number, pair: number) => number,
    amplitude = 1,
  ): Rope => ({
    frequencies: plain.map((value, pair) =>
      Math.fround(value + (value / factor - value) * clamp(share(value, pair))),
    ),
    amplitude,
  });

  const type = settings.rope_type ?? settings.type ?? "default";
  // Dynamic scaling begins only beyond max_position_embeddings, where we stop.
  if (["default", "mrope", "dynamic"].includes(type)) return slowed(1, () => 0);
  if (type === "linear") return slowed(read(linearSchema).factor, () => 1);
  if (type === "llama3") {
    const { factor, low_freq_factor: low, high_freq_factor: high, ...rest } = read(llama3Schema);
    const turns = (frequency: number): number =>
      (rest.original_max_position_embeddings * frequency) / (2 * Math.PI);
    return slowed(factor, (frequency) => (high - turns(frequency)) / (high - low));
  }
  if (type === "yarn") {
    const yarn = read(yarnSchema);
    const length = yarn.original_max_position_embeddings ?? config.max_position_embeddings;
    const pairWith = (turns: number): number =>
      (headSize * Math.log(length / (turns * 2 * Math.PI))) / (2 * Math.log(theta));
    const first = Math.max(Math.floor(pairWith(yarn.beta_fast ?? 32)), 0);
    const last = Math.min(Math.ceil(pairWith(yarn.beta_slow ?? 1)), headSize - 1);
    const amplitude = yarn.attention_factor ?? 1 + 0.1 * Math.log(Math.max(yarn.factor, 1));
    return slowed(yarn.factor, (_, pair) => (pair - first) / (last - first || 0.001), amplitude);
  }
  throw new InputError(
    `Rope scaling of type "${type}" is not supported; default, linear, dynamic, llama3 and yarn are.`,
  );
}
