import { hasThinking } from "../formats/markers";
import { CONVERSATION_KEYS } from "../formats/turns";
import type { Column } from "./columns";
import { listContent } from "./lists";
import { NAMES, wordsOf } from "./names";
import { always, NEVER, ranked, type Signal, weigh, type Weighed } from "./signals";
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
export const Claim = {
  None: 0,
  Reference: 10,
  Unnamed: 20,
  Solution: 30,
  Reply: 40,
  Generated: 50,
  Labelled: 60,
};
export type Claim = number;

const BY_NAME: Signal<unknown>[] = [
  {
    says: "it holds no reply",
    weight: NEVER,
    test: (column) =>
      ["numbers", "agent"].includes(column.kind) || (column.kind === "chat" && !column.hasReply),
  },
  {
    says: "its name says that it is about a solution",
    weight: NEVER,
    test: (column) =>
      !column.is(...RESPONSE_KEYS) &&
      (NAMES.aside.test(column.words) || (column.name === "choices" && !column.isSpoken)),
  },
  {
    says: "its name says that it is a reference",
    weight: Claim.Reference,
    test: ({ words }) => NAMES.reference.test(words),
  },
  {
    says: "its name says that it is the problem",
    weight: NEVER,
    test({ name }) {
      const own = wordsOf(name);
      return NAMES.problem.test(own) && !NAMES.reply.test(own) && !NAMES.solution.test(own);
    },
  },
  {
    says: "its name says that a model wrote it",
    weight: Claim.Generated,
    test: ({ words }) => NAMES.generated.test(words),
  },
  {
    says: "its name says that it is a reply",
    weight: Claim.Reply,
    test: (column) => NAMES.reply.test(column.words) || column.is("steps", "solutions"),
  },
  { says: "it holds the assistant's messages", weight: Claim.Reply, test: ({ isSpoken }) => isSpoken },
  {
    says: "its name says that it is a solution",
    weight: Claim.Solution,
    test: ({ words }) => NAMES.solution.test(words),
  },
  { says: "its name says nothing", weight: Claim.Unnamed, test: always },
];

const raisesTo =
  (claim: Claim) =>
  (column: Column): number =>
    claim - claimByName(column);
const isBelowReply = (column: Column): boolean => claimByName(column) < Claim.Reply;

/** The context is all the fields. */
const BY_VALUES: Signal<Column[]>[] = [
  {
    says: "a reference is rated only if nothing else can be",
    weight: 0,
    test: (column) => claimByName(column) === Claim.Reference,
  },
  {
    says: "it speaks of a solution rather than being one",
    weight: NEVER,
    test: (column) => !column.is(...RESPONSE_KEYS) && column.share(judges) >= 0.5 && !column.isSpoken,
  },
  {
    says: "the row has a label for each of its items",
    weight: raisesTo(Claim.Labelled),
    test: (column, all) => column.kind === "list" && hasStepLabels(column, all),
  },
  {
    says: "several of its items end in an answer",
    weight: raisesTo(Claim.Reply),
    test: (column) =>
      isBelowReply(column) &&
      column.kind === "list" &&
      shareOf(column.lists, (list) => list.filter(concludes).length > 1) > 0.5,
  },
  {
    says: "it has a model's thinking",
    weight: raisesTo(Claim.Reply),
    test: (column) => isBelowReply(column) && column.share(hasThinking) > 0.5,
  },
  {
    says: "it calculates or states an answer",
    weight: 0,
    test: (column) => column.share((text) => concludes(text) || calculates(text)) >= 0.4,
  },
  { says: "it solves nothing", weight: NEVER, test: (column) => claimByName(column) === Claim.Unnamed },
];

export const claimByName = (column: Column): Claim =>
  Math.max(Claim.None, weigh([BY_NAME], column, undefined).score);

export const claimOf = (column: Column, all: Column[]): Claim =>
  Math.max(Claim.None, weigh([BY_NAME, BY_VALUES], column, all).score);

/** The fields with a claim, and more in them than an answer. */
export const solutionCandidates = (columns: Column[]): Weighed[] =>
  ranked(
    [BY_NAME, BY_VALUES],
    columns.filter(({ worked }) => worked >= 0.3),
    columns,
  );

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
    usual >= 0 ? 99 - usual : (content === "steps" ? 50 : 0) + claim / 2 - column.path.split(".").length;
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
