import { type Fields, isObject } from "./fields";
import { mediaTypeOf } from "./image-urls";
import { isConversation } from "./turns";

/** A row's images, as paths or data URLs: from a field of their own, or else from the parts of its prompt's messages. */
export function imagesOf(row: Fields, promptPaths: string[]): string[] | undefined {
  const given = row.get("image_path", "image", "images");
  const own = given === undefined ? [] : [given].flat().flatMap((image) => imageIn(image) ?? []);
  if (own.length > 0) return own;
  const messages = promptPaths.map((path) => row.at(path)).find(isConversation) as unknown[] | undefined;
  if (!messages) return undefined;
  const parts = messages.flatMap((turn) =>
    isObject(turn) && Array.isArray(turn.content) ? turn.content : [],
  );
  const shown = parts.flatMap((part) =>
    /image/.test(typeof part?.type === "string" ? part.type : "") ? (imageIn(part) ?? []) : [],
  );
  return shown.length > 0 ? shown : undefined;
}

function imageIn(value: unknown): string | undefined {
  if (isObject(value)) {
    const { bytes, image_url, image, url, source, data, path } = value;
    return [bytes, image_url, image, url, source, data, path].map(imageIn).find(Boolean);
  }
  if (typeof value !== "string" || !value) return undefined;
  const type = /^[A-Za-z\d+/]{16}/.test(value) && mediaTypeOf(Buffer.from(value.slice(0, 16), "base64"));
  return type ? `data:image/${type};base64,${value}` : value;
}
