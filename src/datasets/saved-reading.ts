import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { SPLIT_MODES } from "../solution/types";
import { companionPath } from "../support/companions";
import { causeOf, errorCode, InputError } from "../support/errors";
import { refuseNewerVersion } from "../support/format-version";
import { READING_VERSION } from "./save-reading";
import { MAPPED_FIELDS, type ReadOptions } from "./types";

/** The options with the saved choice filled in wherever they say nothing. */
export async function withSavedReading(
  source: string,
  given: ReadOptions,
): Promise<{ options: ReadOptions; savedIn?: string }> {
  const path = companionPath(source, "fields");
  const saved = given.ignoresSaved ? undefined : await loadReading(path);
  if (!saved) return { options: given };
  const said = <T extends object>(object: T): T =>
    Object.fromEntries(
      Object.entries(object).filter(([, value]) => value !== undefined && value !== ""),
    ) as T;
  const mapping = said(given.mapping ?? {});
  const { response: _response, samples: _samples, ...besideSolution } = saved.mapping ?? {};
  const options = {
    ...saved,
    ...said({ ...given, splitBy: given.splitBy === "auto" ? undefined : given.splitBy }),
    mapping: { ...(mapping.response || mapping.samples ? besideSolution : saved.mapping), ...mapping },
  };
  return { options, savedIn: path };
}

async function loadReading(path: string): Promise<ReadOptions | undefined> {
  let content;
  try {
    content = JSON.parse((await readFile(path, "utf8")).replace(/^\uFEFF/, ""));
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(errorCode(error) ?? "")) return undefined;
    throw new InputError(`Cannot read ${path}: ${causeOf(error)}. Fix it or remove it.`);
  }
  refuseNewerVersion(content?.version, READING_VERSION, path);
  const { z } = await import("zod");
  const parsed = z
    .object({
      mapping: z.partialRecord(z.enum(MAPPED_FIELDS), z.string()),
      rowsKey: z.string(),
      requests: z.string().transform((name) => resolve(dirname(path), name)),
      firstErrorBase: z.literal([0, 1]),
      splitBy: z.enum(SPLIT_MODES),
      zeroLabel: z.enum(["wrong", "neutral"]),
      encoding: z.string(),
      turns: z.boolean(),
      trueLabel: z.enum(["good", "wrong"]),
      tokenLimit: z.int().positive(),
      characterLimit: z.int().positive(),
      rewardKey: z.string(),
      advantageKey: z.string(),
    })
    .partial()
    .safeParse(content);
  if (parsed.success) return parsed.data;
  const [{ path: keys, message }] = parsed.error.issues;
  throw new InputError(`Cannot read ${path}: at "${keys.join(".")}", ${message}. Fix it or remove it.`);
}
