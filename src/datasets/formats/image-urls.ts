const MEDIA_TYPES: [start: RegExp, type: string][] = [
  [/^\x89PNG/, "png"],
  [/^\xff\xd8\xff/, "jpeg"],
  [/^RIFF[^]{4}WEBP/, "webp"],
  [/^GIF8/, "gif"],
];

/** Undefined unless the bytes start as an image does. */
export function imageUrlOf(bytes: Uint8Array): string | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const type = mediaTypeOf(buffer);
  return type && `data:image/${type};base64,${buffer.toString("base64")}`;
}

export function mediaTypeOf(bytes: Buffer): string | undefined {
  return MEDIA_TYPES.find(([start]) => start.test(bytes.toString("latin1", 0, 12)))?.[1];
}
