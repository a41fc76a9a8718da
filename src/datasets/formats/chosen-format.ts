import { type Choice, chooseLayout } from "../evidence/choose-layout";
import { RowError } from "../row-error";
import type { FieldMapping, ReadOptions } from "../types";
import type { Fields } from "./fields";
import type { Format } from "./format";
import { type Layout, readByLayout } from "./layout";
import { type Tool, TOOLS } from "./tools";

/** The format of rows whose fields were chosen by evidence. */
export interface ChosenFormat extends Format, Choice {
  /** What such rows leave unread is known to be of no use. */
  isFromKnownTool: boolean;
  known?: { name: string; mapping: FieldMapping };
}

export function chooseFormat(rows: Fields[], options: ReadOptions): ChosenFormat | undefined {
  const tool = TOOLS.find(({ matches }) => rows.some(matches));
  const first = tool && rows.find(tool.matches)!;
  const given = Object.fromEntries(Object.entries(options.mapping ?? {}).filter(([, path]) => path));
  const known = tool && { name: tool.name, mapping: knownMapping(tool, rows, given) };
  const mapping = { ...known?.mapping, ...given };
  const firstErrorBase = options.firstErrorBase ?? tool?.firstErrorBase;
  const choice = chooseLayout(rows, { ...options, mapping, firstErrorBase });
  if (!choice) return undefined;
  const { layout, warnings } = choice;
  const { prompt, response, samples } = layout.fields;
  const isToolsText = !given.response && !given.samples && !options.problemsOnly;
  const has = (row: Fields, paths?: string[]): boolean =>
    paths?.some((path) => row.at(path) !== undefined) ?? true;
  return {
    ...choice,
    known,
    name: options.problemsOnly ? "Problems" : (tool?.name ?? nameOf(layout)),
    fields: layout.fields,
    noise: tool?.noise,
    readsDetails: true,
    isFromKnownTool: tool !== undefined,
    warnings: [...warnings, tool?.warning?.(first!) || []].flat(),
    matches: (row) => has(row, samples ?? response) && (layout.isChat || has(row, prompt)),
    read(row, rowOptions) {
      const refusal = isToolsText && tool?.refusal?.(row);
      if (refusal) throw new RowError(refusal);
      const zeroLabel = options.zeroLabel ?? tool?.zeroLabel ?? rowOptions.zeroLabel;
      const example = readByLayout(
        row,
        layout,
        zeroLabel === rowOptions.zeroLabel ? rowOptions : { ...rowOptions, zeroLabel },
      );
      return tool?.goldOf && !given.answer ? { ...example, goldAnswer: tool.goldOf(row) } : example;
    },
  };
}

/** The user's word counts over what is known of the tool. */
function knownMapping(tool: Tool, rows: Fields[], given: FieldMapping): FieldMapping {
  const { mapping = {} } = tool;
  const all = rows.map((row) => (typeof mapping === "function" ? mapping(row) : mapping));
  const isOverruled = (role: string): boolean =>
    Boolean(given.response ?? given.samples) && ["response", "samples", "reasoning"].includes(role);
  const entries = all.flatMap((each, at) =>
    Object.entries(each).filter(([role, path]) => !isOverruled(role) && rows[at].at(path) !== undefined),
  );
  return Object.fromEntries(entries.reverse());
}

function nameOf({ fields, isRanked, isChat, runs }: Layout): string {
  if (runs) return "Agent runs";
  if (fields.rejected) return isRanked ? "Preference pairs" : "A/B pairs";
  if (fields.samples) return "Sample pool";
  return isChat ? "Chat messages" : "Problems and solutions";
}
