import { z } from "zod";
import { InputError } from "../../support/errors";
import { sum } from "../../support/numbers";
import { type Config, type DecoderShape, fieldsOf, size, type TowerShape } from "../checkpoint/architecture";
import { ropeSchema } from "../checkpoint/rope";

// What the Qwen-VL line shares.

const part = z.record(z.string(), z.unknown()).nullish();

/** The decoder's settings, which older checkpoints have at the top and newer ones under `text_config`. */
export function textConfig(config: Config, defaults: Config["json"]): Config {
  const { text_config: nested } = fieldsOf(config, z.object({ text_config: part }));
  const given = [config.json, nested ?? {}].flatMap((json) =>
    Object.entries(json).filter(([, value]) => value !== null),
  );
  const tie_word_embeddings = Boolean(config.json.tie_word_embeddings || nested?.tie_word_embeddings);
  return { name: config.name, json: { ...defaults, ...Object.fromEntries(given), tie_word_embeddings } };
}

export function towerConfig(config: Config): Config {
  const { vision_config: json } = fieldsOf(config, z.object({ vision_config: part }));
  return { name: `vision_config in ${config.name}`, json: json ?? {} };
}

type CommonTower = Pick<TowerShape, "layers" | "heads" | "patch" | "merge" | "theta" | "marks">;

/** A config leaves out what equals its class's default, so each architecture names those. */
export function commonTower(
  config: Config,
  usual: Pick<TowerShape, "layers" | "patch" | "marks">,
): CommonTower {
  const tower = fieldsOf(
    towerConfig(config),
    z.object({
      depth: size.default(usual.layers),
      num_heads: size.default(16),
      patch_size: size.default(usual.patch),
      spatial_merge_size: size.default(2),
      rope_parameters: ropeSchema.nullish(),
    }),
  );
  const { vision_start_token_id: start, vision_end_token_id: end } = fieldsOf(
    config,
    z.object({
      vision_start_token_id: size.default(usual.marks[0]),
      vision_end_token_id: size.default(usual.marks[1]),
    }),
  );
  return {
    layers: tower.depth,
    heads: tower.num_heads,
    patch: tower.patch_size,
    merge: tower.spatial_merge_size,
    theta: tower.rope_parameters?.rope_theta ?? 10_000,
    marks: [start, end],
  };
}

export const QWEN_MARKS: [number, number] = [151_652, 151_653];

/** M-RoPE shares the rotary pairs out among three positions, in runs or by turns. */
export function withImagePositions(
  shape: DecoderShape,
  text: Config,
  usual: number[],
  order: "runs" | "turns",
): DecoderShape {
  const spellings = fieldsOf(
    text,
    z.object({ rope_scaling: ropeSchema.nullish(), rope_parameters: ropeSchema.nullish() }),
  );
  const sections = (spellings.rope_scaling ?? spellings.rope_parameters)?.mrope_section ?? usual;
  const { frequencies } = shape.rope;
  if (order === "runs" && sum(sections) !== frequencies.length)
    throw new InputError(`${text.name} has an mrope_section that does not add up to ${frequencies.length}.`);
  const axes =
    order === "runs"
      ? sections.flatMap((length, axis) => new Array<number>(length).fill(axis))
      : frequencies.map((_, pair) => (pair < 3 * sections[pair % 3] ? pair % 3 : 0));
  return { ...shape, rope: { ...shape.rope, axes } };
}
