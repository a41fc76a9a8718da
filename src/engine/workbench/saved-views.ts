import { readFile } from "node:fs/promises";
import { z } from "zod";
import { writeFileAtomically } from "../../support/atomic-file";
import { companionPath } from "../../support/companions";
import { causeOf, errorCode, InputError } from "../../support/errors";
import { refuseNewerVersion } from "../../support/format-version";
import { guardOutput } from "../../support/write-guard";
import type { Query, SavedView } from "./types";

export const VIEWS_VERSION = 1;

const STORED = z.object({
  views: z.array(
    z.object({
      name: z.string(),
      mode: z.enum(["list", "table"]).default("table"),
      filters: z
        .array(
          z.object({
            where: z.string(),
            title: z.string().optional(),
            column: z.string().optional(),
            range: z.tuple([z.number(), z.number()]).optional(),
          }),
        )
        .default([]),
      search: z.string().default(""),
      order_by: z.string().optional(),
      descending: z.boolean().default(false),
      group_by: z.string().optional(),
      columns: z.array(z.string()).optional(),
      widths: z.record(z.string(), z.number()).optional(),
    }),
  ),
});

/** The views in `NAME.views.json`, beside the data. */
export async function readViews(source: string): Promise<SavedView[]> {
  const path = companionPath(source, "views");
  let content;
  try {
    content = JSON.parse((await readFile(path, "utf8")).replace(/^\uFEFF/, ""));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw new InputError(`Cannot read ${path}: ${causeOf(error)}. Fix it or remove it.`);
  }
  refuseNewerVersion(content?.version, VIEWS_VERSION, path);
  const { data, error } = STORED.safeParse(content);
  if (error) {
    const [{ path: keys, message }] = error.issues;
    throw new InputError(`Cannot read ${path}: at "${keys.join(".")}", ${message}. Fix it or remove it.`);
  }
  return data.views.map(({ name, order_by: column, descending, group_by: groupBy, ...rest }) => ({
    name,
    query: { ...rest, groupBy, order: column === undefined ? null : { column, isDescending: descending } },
  }));
}

/** Saves a view under a name, or with null deletes it. Gives the views as they then stand. */
export async function saveView(source: string, name: string, query: Query | null): Promise<SavedView[]> {
  const others = (await readViews(source)).filter((view) => view.name !== name);
  const views = query ? [...others, { name, query }] : others;
  const stored = views.map(({ name, query: { order, groupBy, ...rest } }) => ({
    name,
    ...rest,
    order_by: order?.column,
    descending: order?.isDescending,
    group_by: groupBy,
  }));
  const path = await guardOutput({ path: companionPath(source, "views"), kind: "views", inputs: [source] });
  await writeFileAtomically(path, `${JSON.stringify({ version: VIEWS_VERSION, views: stored }, null, 2)}\n`);
  return views;
}
