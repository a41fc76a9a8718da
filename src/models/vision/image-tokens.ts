// An image's tokens have negative ids that no other image shares. So an input stays a list of numbers, and two
// inputs that start with the same image share their cache as any others do.

export interface EncodedImage {
  /** Its size in tokens. */
  rows: number;
  columns: number;
  /** Each is [tokens, hidden size]: the embeddings, and then what is added after each of the decoder's first layers. */
  layers: Float32Array[];
  ids: number[];
}

let idsGiven = 0;
/** The images that are being read, each as often as it is. */
const inUse: EncodedImage[] = [];

export function withIds(image: Omit<EncodedImage, "ids">): EncodedImage {
  return { ...image, ids: Array.from({ length: image.rows * image.columns }, () => -++idsGiven) };
}

/** A decoder knows these images' tokens for as long as `work` takes. */
export async function using<T>(images: EncodedImage[], work: () => Promise<T>): Promise<T> {
  inUse.push(...images);
  try {
    return await work();
  } finally {
    for (const image of images) inUse.splice(inUse.indexOf(image), 1);
  }
}

/** The image that a negative id belongs to, and which of its tokens it is. */
function imageToken(id: number): { image: EncodedImage; index: number } {
  const image = inUse.find(({ ids }) => id <= ids[0] && id >= ids.at(-1)!);
  if (!image) throw new Error("an image's token was read without its image");
  return { image, index: image.ids[0] - id };
}

/** Writes one of the layers of each image token into that token's row. */
export function fillImageRows(matrix: Float32Array, tokens: number[], layer: number): Float32Array {
  const width = matrix.length / tokens.length;
  for (const [row, id] of tokens.entries()) {
    if (id >= 0) continue;
    const { image, index } = imageToken(id);
    matrix.set(image.layers[layer].subarray(index * width, (index + 1) * width), row * width);
  }
  return matrix;
}

/** The three rotary positions of the tokens of one cache. An image takes as many positions as its longer side. */
export class Positions {
  /** Where the image or the text token at each index starts. */
  private readonly starts = [0];

  /** For `tokens`, which follow the first `past` of those given before. */
  of(tokens: number[], past: number): number[][] {
    this.starts.length = past + 1;
    return tokens.map((id) => {
      const start = this.starts.at(-1)!;
      if (id >= 0) {
        this.starts.push(start + 1);
        return [start, start, start];
      }
      const {
        image: { rows, columns },
        index,
      } = imageToken(id);
      this.starts.push(index === rows * columns - 1 ? start + Math.max(rows, columns) : start);
      return [start, start + Math.floor(index / columns), start + (index % columns)];
    });
  }
}
