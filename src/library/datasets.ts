import type { ReadOptions } from "../datasets/types";
import { inspect } from "../operations/inspect";
import type { Source } from "../operations/inputs";
import { query as queryOperation } from "../operations/query";
import { performWithoutModels } from "../operations/perform";
import { count } from "../support/words";
import type * as Api from "./api";

export function inputOf(
  source: Api.Source,
  options: Api.ReadOptions,
): { files: Source[]; read: ReadOptions; isTransient: true } {
  const { promptKey, responseKey, samplesKey, answerKey, correctKey, rewardKey, advantageKey, rowsKey } =
    options;
  const mapping = {
    prompt: promptKey,
    response: responseKey,
    samples: samplesKey,
    answer: answerKey,
    correct: correctKey,
  };
  return {
    files: [typeof source === "string" ? source : { rows: source }],
    read: { mapping, rewardKey, advantageKey, rowsKey },
    isTransient: true,
  };
}

/** A generator gives its rows only once. */
export async function reusable(source: Api.Source): Promise<string | object[]> {
  if (typeof source === "string") return source;
  const rows = [];
  for await (const row of source) rows.push(row);
  return rows;
}

export async function describe(
  source: Api.Source,
  read: Api.ReadOptions,
): Promise<Pick<Api.Dataset, "shape" | "rows" | "columns" | "warnings">> {
  const input = inputOf(source, read);
  const { reading, rows } = await performWithoutModels(inspect, input, { job: {} });
  const { columns } = await performWithoutModels(queryOperation, { ...input, columns: true }, { job: {} });
  return {
    shape: reading.shape,
    rows,
    columns: columns!.map(({ name, type, about }) => ({ name: name!, type: type!, about: about! })),
    warnings: reading.warnings,
  };
}

export const query: typeof Api.query = async (source, options = {}) => {
  const {
    where,
    select,
    groupBy,
    orderBy,
    limit,
    signal,
    onNotice = (message) => process.emitWarning(message),
  } = options;
  const lines: Record<string, Api.Value | Api.Mean>[] = [];
  const { summary } = await performWithoutModels(
    queryOperation,
    { ...inputOf(source, options), where, select, groupBy, orderBy, limit },
    { job: { signal, onNotice }, onLine: (line) => void lines.push(line as (typeof lines)[number]) },
  );
  const { failures } = summary!;
  if (failures.length > 0)
    onNotice(
      `Left out ${count(failures.length, "row")} that cannot be read. The first: ${failures[0].error}`,
    );
  return lines;
};
