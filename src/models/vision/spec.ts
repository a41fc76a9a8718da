import { z } from "zod";

const size = z.number().int().positive();
const colours = z.array(z.number()).length(3);

/** How a picture becomes the input of a model's tower. */
export const visionSchema = z.object({
  /** A patch's side in pixels, and a token's in patches. */
  patch: size,
  merge: size,
  mean: colours,
  deviation: colours,
  least_pixels: size,
  most_pixels: size,
  /** The tokens that enclose an image. */
  marks: z.tuple([size, size]),
  /** After how many of the decoder's first layers the tower adds to an image's tokens. */
  taps: z.number().int().nonnegative(),
});

export type VisionSpec = z.infer<typeof visionSchema>;
