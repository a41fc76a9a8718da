import { flagOf } from "../../datasets/unknown-shape";
import { MAPPED_FIELDS } from "../../datasets/types";
import type { Bench } from "../protocol";
import type { Query } from "./types";

/** The arguments of the `misstep query` that gives a view's samples, or with `groupBy` its groups. */
export function queryArguments(
  { path, read, labeller }: Bench,
  { where, columns, order, groupBy }: { where: string; columns: string[] } & Pick<Query, "order" | "groupBy">,
): string[] {
  const flags: [flag: string, value: string | number | undefined | null | false][] = [
    ["--where", where],
    ["--select", columns.join(",")],
    ["--group-by", groupBy],
    ["--order-by", groupBy === undefined && order && (order.isDescending ? "-" : "") + order.column],
    ["--labeller", labeller],
    ...MAPPED_FIELDS.map((field): [string, string | undefined] => [flagOf(field), read.mapping?.[field]]),
    ["--rows-key", read.rowsKey],
    ["--reward-key", read.rewardKey],
    ["--advantage-key", read.advantageKey],
    ["--requests", read.requests],
    ["--first-error-base", read.firstErrorBase?.toString()],
    ["--split-by", read.splitBy !== "auto" && read.splitBy],
    ["--zero-label", read.zeroLabel],
    ["--true-label", read.trueLabel],
    ["--token-limit", read.tokenLimit?.toString()],
    ["--character-limit", read.characterLimit?.toString()],
    ["--encoding", read.encoding],
  ];
  const given = flags.flatMap(([flag, value]) => (value ? [flag, String(value)] : []));
  return ["query", path, ...given, ...(read.turns ? ["--turns"] : [])];
}

/** For a POSIX shell, or on Windows for PowerShell. */
export function commandLine(args: string[], platform = process.platform): string {
  const [plain, quote] = platform === "win32" ? [/^[\w./\\:-]+$/, "''"] : [/^[\w./,:-]+$/, "'\\''"];
  const quoted = (text: string): string => (plain.test(text) ? text : `'${text.replaceAll("'", quote)}'`);
  return ["misstep", ...args.map(quoted)].join(" ");
}
