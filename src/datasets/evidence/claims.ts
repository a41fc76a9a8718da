import { hasThinking } from "../formats/markers";
import { CONVERSATION_KEYS } from "../formats/turns";
import type { Column } from "./columns";
import { listContent } from "./lists";
import { NAMES, wordsOf } from "./names";
import { calculates, concludes, judges, shareOf } from "./texts";

const POOL_KEYS = ["candidates", "samples", "completions", "responses", "generations", "solutions"];
/** In the order in which one is preferred to another that says the same. */
export const RESPONSE_KEYS = [
  ...CONVERSATION_KEYS,
  ...POOL_KEYS,
  "steps",
  "response",
  "completion",
  "output",
  "generation",
  "generated_solution",
  "model_output",
  "solution",
  "reasoning",
  "rationale",
  "cot",
  "answer",
];

/** How surely a field holds the text that is to be rated. */
export const Claim = { None: 0, Reference: 1, Unnamed: 2, Solution: 3, Reply: 4, Generated: 5, Labelled: 6 };
export type Claim = number;

export function claimByName(column: Column): Claim {
  const { words, kind, name } = column;
  if (kind === "numbers" || kind === "agent") return Claim.None;
  if (kind === "chat" && !column.hasReply) return Claim.None;
  const isUsual = column.is(...RESPONSE_KEYS);
  if (!isUsual && (NAMES.aside.test(words) || (name === "choices" && !column.isSpoken))) return Claim.None;
  if (NAMES.reference.test(words)) return Claim.Reference;
  const own = wordsOf(name);
  if (NAMES.problem.test(own) && !NAMES.reply.test(own) && !NAMES.solution.test(own)) return Claim.None;
  if (NAMES.generated.test(words)) return Claim.Generated;
  if (NAMES.reply.test(words) || column.isSpoken || column.is("steps", "solutions")) return Claim.Reply;
  return NAMES.solution.test(words) ? Claim.Solution : Claim.Unnamed;
}

export function claimOf(column: Column, all: Column[]): Claim {
  const named = claimByName(column);
  if (named === Claim.Reference) return named;
  if (!column.is(...RESPONSE_KEYS) && column.share(judges) >= 0.5 && !column.isSpoken) return Claim.None;
  if (column.kind === "list" && hasStepLabels(column, all)) return Claim.Labelled;
  const isPool =
    column.kind === "list" && shareOf(column.lists, (list) => list.filter(concludes).length > 1) > 0.5;
  if (named < Claim.Reply && (isPool || column.share(hasThinking) > 0.5)) return Claim.Reply;
  const solves = column.share((text) => concludes(text) || calculates(text)) >= 0.4;
  return named === Claim.Unnamed && !solves ? Claim.None : named;
}

/** A list of labels has as many entries in every row. */
function hasStepLabels(column: Column, all: Column[]): boolean {
  const linesUp = (labels: Column): boolean =>
    [...column.texts].every(
      ([row, steps]) => (labels.values[row] as unknown[] | undefined)?.length === steps.length,
    );
  return (
    listContent(column) === "steps" &&
    all.some((each) => NAMES.stepLabels.test(each.words) && Array.isArray(each.present[0]) && linesUp(each))
  );
}

/** The fields with the best claim. Of those that say the same, one stands for all, with the best claim of them. */
export function strongest(columns: Column[], claims: Map<Column, Claim>): Column[] {
  const kept: Column[] = [];
  const merits = new Map(columns.map((column) => [column, meritOf(column, claims.get(column)!)]));
  const best = Math.max(...columns.map((column) => claims.get(column)!));
  const leaders = columns.filter((column) => claims.get(column) === best);
  if (areSiblings(leaders)) return leaders;
  for (const column of columns.toSorted((a, b) => merits.get(b)! - merits.get(a)!)) {
    const same = kept.find((other) => column.isWithin(other) || other.isWithin(column));
    if (same) claims.set(same, Math.max(claims.get(same)!, claims.get(column)!));
    else kept.push(column);
  }
  return kept.filter((column) => claims.get(column) === best);
}

/** Among copies: all samples before one of them, labelled steps before text, thinking before none, then by name. */
function meritOf(column: Column, claim: Claim): number {
  const usual = column.isNested ? -1 : RESPONSE_KEYS.indexOf(column.name);
  const content = column.kind === "list" ? listContent(column) : undefined;
  const virtues = [
    content === "samples" && column.lists.some((list) => list.length > 1),
    claim === Claim.Labelled,
    claim !== Claim.Reference,
    column.is("steps") || column.share(hasThinking) > 0.5,
    usual >= 0,
  ];
  const rest =
    usual >= 0 ? 99 - usual : (content === "steps" ? 50 : 0) + claim * 5 - column.path.split(".").length;
  return virtues.reduce((merit, has) => merit * 2 + Number(has), 0) * 100 + rest;
}

/** `solution_1` and `solution_2`, or `small.solution` and `large.solution`: one sample in each. */
export function areSiblings(columns: Column[]): boolean {
  const stems = (stemOf: (column: Column) => string): boolean => new Set(columns.map(stemOf)).size === 1;
  return (
    columns.length > 1 &&
    (stems(({ words }) => words.replace(/\b(?:\d+|[a-h])\b/g, "#")) ||
      (columns.every(({ isNested, kind }) => isNested && kind !== "list") &&
        (stems(({ path }) => path.replace(/[^.]+(?=\.[^.]+$)/, "#")) ||
          (stems(({ path }) => path.replace(/[^.]+$/, "#")) && NAMES.samples.test(columns[0].words)))))
  );
}

export function isUsualPool(column: Column): boolean {
  return column.is(...POOL_KEYS);
}
