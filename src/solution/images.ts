import { readFile, realpath, stat } from "node:fs/promises";
import { extname, isAbsolute, relative, resolve, sep } from "node:path";
import { causeOf, Refusal } from "../support/errors";
import { fingerprint } from "../support/hash";
import { excerpt, formatBytes } from "../support/words";
import { imageName } from "./problem";
import type { ImagePlace, ImageUse, Problem } from "./types";

const MEDIA_TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".bmp": "image/bmp",
};
const LARGEST_IMAGE = 20e6;
const TOO_LARGE = `it is larger than ${formatBytes(LARGEST_IMAGE)}`;
const DATA_URL = /^data:image\/(?:png|jpe?g|gif|webp|bmp);base64,/i;
const MARKDOWN_IMAGE = /!\[[^\]\n]{0,500}\]\(\s*(?:<([^>\n]+)>|([^\s)]+))[^)\n]{0,500}\)/g;

/** `path` is as the problem gives it, and `file` is where it really is. */
export type ResolvedImage = { path: string; file: string } | { path: string; reason: string };

/** The images of a problem: those that its row lists, and those in its Markdown. */
export function imagePaths({ problem, conversation = [], images = [] }: Problem): string[] {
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
    if (info.size > LARGEST_IMAGE) return { path, reason: TOO_LARGE };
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

export async function loadImages(question: Problem, seesImages: boolean): Promise<LoadedImages> {
  const loaded: LoadedImages = { uses: [], urls: [] };
  for (const given of imagePaths(question)) {
    const image = seesImages ? await dataUrl(given, question.imagePlace) : { reason: TEXT_ONLY };
    const path = imageName(given);
    if ("url" in image) loaded.urls.push(image.url);
    loaded.uses.push("url" in image ? { path, seen: true } : { path, seen: false, reason: image.reason });
  }
  return loaded;
}

async function dataUrl(
  path: string,
  place: ImagePlace | undefined,
): Promise<{ url: string } | { reason: string }> {
  if (path.startsWith("data:")) {
    if (!DATA_URL.test(path)) return { reason: "it is not a PNG, JPEG, GIF, WebP or BMP image in base64" };
    return (path.length * 3) / 4 > LARGEST_IMAGE ? { reason: TOO_LARGE } : { url: path };
  }
  if (!place) return { reason: "the text is not saved in a folder" };
  const image = await resolveImage(path, place);
  if ("reason" in image) return image;
  return readFile(image.file, "base64").then(
    (content) => ({ url: `data:${mediaType(image.file)};base64,${content}` }),
    (error: unknown) => ({ reason: causeOf(error) }),
  );
}

/** For a model whose scores or states would be wrong without one of them. */
export async function requireImages(asked: Problem, model: string): Promise<string[]> {
  const { uses, urls } = await loadImages(asked, true);
  const unseen = uses.find(({ seen }) => !seen);
  if (unseen)
    throw new Refusal(`${model} cannot read the image ${excerpt(unseen.path, 80)}: ${unseen.reason}.`);
  return urls;
}

/** For the keys of what a model that sees has said: the same name may be another picture, later or elsewhere. */
export async function imageContents(
  asked: Problem,
  model: { name: string; seesImages?: boolean },
): Promise<string[]> {
  return model.seesImages ? (await requireImages(asked, model.name)).map((url) => fingerprint(url)) : [];
}

/** An image that is written out in a text would be thousands of meaningless tokens. */
export function withoutImageData(text: string): string {
  return text.replace(MARKDOWN_IMAGE, (image) => image.replace(/\(\s*<?data:[^]*/, "()"));
}

export function unseenImageNotes(uses: ImageUse[], reader = "The judge"): string[] {
  return uses
    .filter((use) => !use.seen)
    .map((use) => `${reader} did not see ${excerpt(use.path, 80)}: ${use.reason}.`);
}
