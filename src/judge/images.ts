import { readFile, realpath, stat } from "node:fs/promises";
import { extname, isAbsolute, relative, resolve, sep } from "node:path";
import { causeOf } from "../support/errors";
import { excerpt, formatBytes } from "../support/words";
import type { ImagePlace, ImageUse, Question } from "./types";

const MEDIA_TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".bmp": "image/bmp",
};
const LARGEST_IMAGE = 20e6;
const MARKDOWN_IMAGE = /!\[[^\]\n]{0,500}\]\(\s*(?:<([^>\n]+)>|([^\s)]+))[^)\n]{0,500}\)/g;

/** `path` is as the problem gives it, and `file` is where it really is. */
export type ResolvedImage = { path: string; file: string } | { path: string; reason: string };

/** The images of a question: those that its row lists, and those in its Markdown. */
export function imagePaths({ problem, conversation = [], images = [] }: Question): string[] {
  const inMarkdown = [problem, ...conversation.map((turn) => turn.content)].flatMap((text) =>
    [...text.matchAll(MARKDOWN_IMAGE)].map((match) => match[1] ?? unescapePath(match[2])),
  );
  return [...new Set([...images, ...inMarkdown])];
}

function unescapePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

function isInside(root: string, path: string): boolean {
  const way = relative(root, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** A dataset may come from anyone, so it can name only image files inside the root, wherever links lead. */
export async function resolveImage(path: string, { folder, root }: ImagePlace): Promise<ResolvedImage> {
  if (/^[a-z][a-z\d+.-]+:/i.test(path)) return { path, reason: "it is an address, and only files are read" };
  const outside = { path, reason: `it is outside ${root}` };
  try {
    const realRoot = await realpath(root);
    const named = resolve(folder, path);
    // Checked before the disk is touched: on Windows, merely looking at a network path contacts its host.
    if (!isInside(resolve(root), named) && !isInside(realRoot, named)) return outside;
    const file = await realpath(named);
    if (!isInside(realRoot, file)) return outside;
    const info = await stat(file);
    if (!info.isFile() || !mediaType(file))
      return { path, reason: "it is not a PNG, JPEG, GIF, WebP or BMP file" };
    if (info.size > LARGEST_IMAGE) return { path, reason: `it is larger than ${formatBytes(LARGEST_IMAGE)}` };
    return { path, file };
  } catch (error) {
    return { path, reason: causeOf(error) };
  }
}

const mediaType = (file: string): string | undefined => MEDIA_TYPES[extname(file).toLowerCase()];

const TEXT_ONLY = "the model reads only text";

export interface LoadedImages {
  uses: ImageUse[];
  /** The seen ones, as `data:` URLs. */
  urls: string[];
}

export async function loadImages(question: Question, seesImages: boolean): Promise<LoadedImages> {
  const loaded: LoadedImages = { uses: [], urls: [] };
  for (const path of imagePaths(question)) {
    const image = seesImages ? await dataUrl(path, question.imagePlace) : { reason: TEXT_ONLY };
    if ("url" in image) loaded.urls.push(image.url);
    loaded.uses.push("url" in image ? { path, seen: true } : { path, seen: false, reason: image.reason });
  }
  return loaded;
}

async function dataUrl(
  path: string,
  place: ImagePlace | undefined,
): Promise<{ url: string } | { reason: string }> {
  if (!place) return { reason: "the text is not saved in a folder" };
  const image = await resolveImage(path, place);
  if ("reason" in image) return image;
  return readFile(image.file, "base64").then(
    (content) => ({ url: `data:${mediaType(image.file)};base64,${content}` }),
    (error: unknown) => ({ reason: causeOf(error) }),
  );
}

export function unseenImageNotes(uses: ImageUse[]): string[] {
  return uses
    .filter((use) => !use.seen)
    .map((use) => `The judge did not see ${excerpt(use.path, 80)}: ${use.reason}.`);
}
