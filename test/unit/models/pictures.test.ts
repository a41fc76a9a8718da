import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { PROCESSOR_DEFAULTS } from "../../../src/models/checkpoint/image-settings";
import { decodeImage } from "../../../src/models/images/decode";
import { MOST_IMAGE_TOKENS, patchValues, sized } from "../../../src/models/vision/patches";
import type { VisionSpec } from "../../../src/models/vision/spec";
import { pictureBytes, reference } from "./vision-fixtures";

const spec: VisionSpec = {
  ...PROCESSOR_DEFAULTS,
  most_pixels: 30 * 28 ** 2,
  patch: 14,
  merge: 2,
  marks: [1, 2],
  taps: 0,
};
const digest = (values: Uint8Array | Float32Array) =>
  createHash("sha256").update(values).digest("hex").slice(0, 16);
const blank = (width: number, height: number) => ({
  width,
  height,
  pixels: new Uint8Array(3 * width * height),
});

describe("images", () => {
  it.each<any>(reference.pictures)(
    "gives $name the pixels of Pillow and the values of transformers, bit for bit",
    async ({ name, size, pixels, values }) => {
      const picture = await decodeImage(pictureBytes(name));
      expect([picture.width, picture.height]).toEqual(size);
      expect(digest(picture.pixels)).toBe(pixels);
      expect(digest(patchValues(sized(picture, spec), spec))).toBe(values);
    },
  );

  it.each(["large.jpg", "photo.jpg", "halves.png", "lossy.webp"])(
    "refuses half of %s, and then reads all of it",
    async (name) => {
      const bytes = pictureBytes(name);
      await expect(decodeImage(bytes.subarray(0, bytes.length / 2))).rejects.toThrow("it is damaged");
      await expect(decodeImage(bytes.subarray(0, 14))).rejects.toThrow("it is damaged");
      expect((await decodeImage(bytes)).width).toBeGreaterThan(0);
      expect(process.exitCode).toBeUndefined();
    },
  );

  it("refuses other files, and a huge picture before it is unpacked", async () => {
    await expect(decodeImage(Buffer.from("GIF89a"))).rejects.toThrow("not a PNG, JPEG or WebP");
    await expect(decodeImage(Buffer.alloc(0))).rejects.toThrow("not a PNG, JPEG or WebP");
    const huge = pictureBytes("halves.png");
    for (const at of [16, 20]) huge.writeUInt32BE(30_000, at);
    await expect(decodeImage(huge)).rejects.toThrow("30000 × 30000 pixels");
  });

  it("bounds an image's tokens, whatever the checkpoint allows", () => {
    const { width, height } = sized(blank(1400, 1120), { ...spec, most_pixels: 12_845_056 });
    expect((width * height) / 28 ** 2).toBe(MOST_IMAGE_TOKENS);
    expect(() => sized(blank(603, 3), spec)).toThrow("200 times");
  });
});
