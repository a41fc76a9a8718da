import type { Picture } from "./picture";

const ORIENTATION_TAG = 0x0112;

/** What comes before the EXIF data, which starts with its byte order, in each format. */
const EXIF_STARTS = {
  jpeg: /\xff\xe1[^]{2}Exif\0\0(?=II\*\0|MM\0\*)/,
  png: /eXIf(?:Exif\0\0)?(?=II\*\0|MM\0\*)/,
  webp: /EXIF[^]{4}(?:Exif\0\0)?(?=II\*\0|MM\0\*)/,
};

/** From 1 to 8, as EXIF numbers the ways to turn and mirror a picture; 1 leaves it be. */
export function orientationOf(bytes: Buffer, format: keyof typeof EXIF_STARTS): number {
  const found = EXIF_STARTS[format].exec(bytes.toString("latin1"));
  if (!found) return 1;
  const exif = bytes.subarray(found.index + found[0].length);
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const isLittle = exif.toString("latin1", 0, 2) === "II";
  if (exif.length < 8) return 1;
  const directory = view.getUint32(4, isLittle);
  for (let at = directory + 2, entry = 0; at + 12 <= exif.length; at += 12) {
    if (entry++ === view.getUint16(directory, isLittle)) break;
    if (view.getUint16(at, isLittle) === ORIENTATION_TAG) return view.getUint16(at + 8, isLittle);
  }
  return 1;
}

export function upright(picture: Picture, orientation: number): Picture {
  if (orientation < 2 || orientation > 8) return picture;
  const swapsAxes = orientation >= 5;
  const [mirrorsX, mirrorsY] = [
    [2, 3, 7, 8],
    [3, 4, 6, 7],
  ].map((those) => those.includes(orientation));
  const [width, height] = swapsAxes ? [picture.height, picture.width] : [picture.width, picture.height];
  const pixels = new Uint8Array(picture.pixels.length);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const x = swapsAxes ? row : column;
      const y = swapsAxes ? column : row;
      const from =
        3 *
        ((mirrorsY ? picture.height - 1 - y : y) * picture.width + (mirrorsX ? picture.width - 1 - x : x));
      for (let channel = 0; channel < 3; channel++) pixels[to++] = picture.pixels[from + channel];
    }
  }
  return { width, height, pixels };
}
