import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import jpegCodec from "@jsquash/jpeg/codec/dec/mozjpeg_dec.js";
import decodePng, { init as startPng } from "@jsquash/png/decode.js";
import webpCodec from "@jsquash/webp/codec/dec/webp_dec.js";
import { imageSize } from "image-size";
import { InputError } from "../../support/errors";
import { CODEC_FILES } from "./codec-files";
import { orientationOf, upright } from "./orientation";
import type { Picture, Size } from "./picture";

type Format = keyof typeof CODEC_FILES;
type Decoded = Size & { data: Uint8ClampedArray };

/** Checked before decoding, since a small file can unpack to gigabytes. */
const MOST_PIXELS = 50e6;

const SIGNATURES: Record<Format, RegExp> = {
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  webp: /^RIFF[^]{4}WEBP/,
};

/**
 * The picture as it is meant to be seen: upright, and on white where it is transparent. JPEG and WebP go through
 * the same C libraries as in Pillow, so the pixels are those that a model was trained on.
 */
export async function decodeImage(bytes: Buffer): Promise<Picture> {
  const start = bytes.toString("latin1", 0, 12);
  const format = (Object.keys(SIGNATURES) as Format[]).find((each) => SIGNATURES[each].test(start));
  if (!format) throw new InputError("it is not a PNG, JPEG or WebP image");
  const damaged = (cause?: unknown): InputError =>
    new InputError("it is damaged, or an animation or a CMYK image", { cause });
  let size: Size;
  try {
    size = imageSize(bytes);
  } catch (cause) {
    throw damaged(cause);
  }
  if (size.width * size.height > MOST_PIXELS)
    throw new InputError(
      `it has ${size.width} × ${size.height} pixels, and the limit is ${MOST_PIXELS / 1e6} million`,
    );
  const codec = await readFile(createRequire(import.meta.url).resolve(CODEC_FILES[format]));
  const decoded = await decodeWith(codec, format, bytes).catch((cause: unknown) => {
    throw damaged(cause);
  });
  if (!decoded?.width || !decoded.height) throw damaged();
  return upright(onWhite(decoded), orientationOf(bytes, format));
}

async function decodeWith(wasmBinary: Buffer, format: Format, bytes: Buffer): Promise<Decoded | null> {
  if (format === "png") {
    await startPng(wasmBinary);
    return decodePng(new Uint8Array(bytes).buffer);
  }
  // libjpeg fills in what a file lacks, and only warns.
  let isCutShort = false;
  const printErr = (warning: string): void => void (isCutShort ||= /premature end/i.test(warning));
  // An instance for each image, since one never gives memory back and a failure leaves it broken.
  const options = { wasmBinary, printErr, noInitialRun: true };
  const decoded =
    format === "jpeg"
      ? (await jpegCodec(options)).decode(bytes, false)
      : (await webpCodec(options)).decode(bytes);
  return isCutShort ? null : decoded;
}

function onWhite({ width, height, data }: Decoded): Picture {
  const pixels = new Uint8Array(width * height * 3);
  for (let from = 0, to = 0; to < pixels.length; from += 4) {
    const alpha = data[from + 3];
    for (let channel = 0; channel < 3; channel++)
      pixels[to++] = (data[from + channel] * alpha + 255 * (255 - alpha) + 127) / 255;
  }
  return { width, height, pixels };
}
