import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import { InputError, Refusal } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import { checkpoint, type Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { parseDevice } from "../decoder/devices";
import { readNetwork } from "../decoder/read-network";
import type { Picture } from "../images/picture";
import type { StoredModel } from "../store";
import { IMAGES } from "../text/prompt-tokenizer";
import type { Tokenizer } from "../text/tokenizer";
import type { Device, DeviceChoice, ModelInfo } from "../types";
import { ImageEncoder, type StoredTower } from "./encoder";
import { type EncodedImage, using, withIds } from "./image-tokens";
import { sized, type Sizing } from "./patches";

/** Two dozen of the largest images for a 7B model, and hundreds of usual ones for a small model. */
const KEPT_BYTES = 2 ** 28 + 2 ** 27;

/** Encodes a text in which each `IMAGES` stands for the next group of images. */
export type Encode = (text: string) => number[];

/** What lets a local model see. An image is encoded once, for all the steps and samples that show it. */
export class Sight {
  private readonly encoded = new LRUCache<string, EncodedImage>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ layers }) => sum(layers.map(({ byteLength }) => byteLength)),
  });
  /** So that two calls with the same new image do not both encode it. */
  private readonly inTurn = pLimit(1);

  private constructor(
    private readonly model: StoredTower,
    private readonly encoder: ImageEncoder,
    private readonly sizing: Sizing,
  ) {}

  /** Undefined for a model without a tower. It runs where the `decoder` does. */
  static async open(
    { folder, manifest: { name, decoder: shape } }: StoredModel<"prm" | "language">,
    decoder: ModelInfo,
    choice: DeviceChoice = "auto",
    sizing: Sizing = {},
  ): Promise<Sight | undefined> {
    if (shape.layout !== "misstep" || !shape.vision) return undefined;
    const model = { name, folder, spec: shape.vision, tower: (await readNetwork(folder)).tower! };
    const { device: asked, index } = parseDevice(choice);
    const device = decoder.device as Device;
    const seat = { device, index: device === "cpu" ? undefined : index };
    return new Sight(model, new ImageEncoder(model, seat, asked === "auto"), sizing);
  }

  /** `groups` holds `data:` URLs. The ids that `encode` gives can be read until `work` ends. */
  async showing<T>(
    groups: string[][],
    tokenizer: Tokenizer,
    job: Job,
    work: (encode: Encode) => Promise<T>,
  ): Promise<T> {
    const shown: EncodedImage[][] = groups.map(() => []);
    for (const [at, urls] of groups.entries())
      for (const url of urls) shown[at].push(await this.inTurn(() => this.see(url, job)));
    const [start, end] = this.model.spec.marks;
    const encode: Encode = (text) =>
      text.split(IMAGES).flatMap((piece, at) => {
        const images = at === 0 ? [] : shown[at - 1];
        return [...images.flatMap(({ ids }) => [start, ...ids, end]), ...tokenizer.encode(piece)];
      });
    return using(shown.flat(), () => work(encode));
  }

  dispose(): Promise<void> {
    this.encoded.clear();
    return this.encoder.dispose();
  }

  private async see(url: string, job: Job): Promise<EncodedImage> {
    const key = fingerprint(url);
    const known = this.encoded.get(key);
    if (known) return known;
    const picture = await this.pictureOf(url);
    await checkpoint(job);
    const side = this.model.spec.patch * this.model.spec.merge;
    const layers = await this.encoder.encode(picture, job);
    const image = withIds({ rows: picture.height / side, columns: picture.width / side, layers });
    this.encoded.set(key, image);
    return image;
  }

  private async pictureOf(url: string): Promise<Picture> {
    const { decodeImage } = await import("../images/decode");
    try {
      return sized(
        await decodeImage(Buffer.from(url.slice(url.indexOf(",") + 1), "base64")),
        this.model.spec,
        this.sizing,
      );
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new Refusal(`${this.model.name} cannot read the image: ${cause.message}.`, { cause });
    }
  }
}
