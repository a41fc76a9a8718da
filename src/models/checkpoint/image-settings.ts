import { z } from "zod";
import { InputError } from "../../support/errors";
import { type ImageSettings, size } from "./architecture";
import { readJson, readOptionalJson, type Source } from "./source";

const BICUBIC = 3;
const colours = z.array(z.number()).length(3);
const isOn = z.literal(true).nullish();

/** The defaults of transformers' processor for the Qwen-VL line. */
export const PROCESSOR_DEFAULTS: ImageSettings = {
  mean: [0.48145466, 0.4578275, 0.40821073],
  deviation: [0.26862954, 0.26130258, 0.27577711],
  least_pixels: 56 * 56,
  most_pixels: 28 * 28 * 1280,
};

const settingsSchema = z.object({
  min_pixels: size.nullish(),
  max_pixels: size.nullish(),
  size: z.record(z.string(), size.nullish()).nullish(),
  image_mean: colours.default(PROCESSOR_DEFAULTS.mean),
  image_std: colours.default(PROCESSOR_DEFAULTS.deviation),
  resample: z.literal(BICUBIC).nullish(),
  do_rescale: isOn,
  do_normalize: isOn,
});

/** How the model's images are sized and scaled; undefined if no source says. */
export async function readImageSettings(sources: Source[]): Promise<ImageSettings | undefined> {
  for (const source of sources) {
    const nested = z.object({ image_processor: settingsSchema.optional() });
    let found = (await readOptionalJson(source, "processor_config.json", nested)).image_processor;
    if (!found && source.files.includes("preprocessor_config.json"))
      found = await readJson(source, "preprocessor_config.json", settingsSchema);
    if (!found) continue;
    if (found.image_std.includes(0))
      throw new InputError(`The image settings of ${source.name} have an image_std of 0.`);
    return {
      mean: found.image_mean,
      deviation: found.image_std,
      least_pixels: found.min_pixels ?? found.size?.shortest_edge ?? PROCESSOR_DEFAULTS.least_pixels,
      most_pixels: found.max_pixels ?? found.size?.longest_edge ?? PROCESSOR_DEFAULTS.most_pixels,
    };
  }
  return undefined;
}
