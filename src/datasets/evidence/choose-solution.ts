import { excerpt } from "../../support/words";
import { hasThinking } from "../formats/markers";
import { CONVERSATION_KEYS, readResponse } from "../formats/turns";
import type { ReadingChoice } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import { type Column, orNothing } from "./columns";
import { isReplyToThinking, isThinking, thinkingFor } from "./choose-thinking";
import { listContent } from "./lists";
import { NAMES, wordsOf } from "./names";
import { calculates, concludes, judges, shareOf, wordCount } from "./texts";

const POOL_KEYS = ["candidates", "samples", "completions", "responses", "generations", "solutions"];
/** In the order in which one is preferred to another that says the same. */
const RESPONSE_KEYS = [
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

const MOST_CHOICES = 8;

/** How surely a field holds the text that is to be rated. */
const Claim = { None: 0, Reference: 1, Unnamed: 2, Solution: 3, Reply: 4, Generated: 5, Labelled: 6 };
type Claim = number;

export interface SolutionChoice {
  /** Several where each holds one sample. */
  columns: Column[];
  thinking?: Column;
  warning?: string;
}

/** The fields that hold what is to be rated. Where two have an equal claim, it asks. */
export function chooseSolution(columns: Column[], problem: Column | undefined): SolutionChoice | undefined {
  const possible = columns.filter(
    (column) => column.texts.size > 0 && column !== problem && claimByName(column) !== Claim.None,
  );
  // A reply of one sentence is still the reply.
  const isSentence = (column: Column): boolean =>
    column.is(...RESPONSE_KEYS) &&
    claimByName(column) >= Claim.Reply &&
    (column.hasDepth || column.share((text) => wordCount(text) >= 2 && /[.!}]\s*$/.test(text)) >= 0.5);
  const hasResponse = columns.some(
    (column) =>
      column.is(...RESPONSE_KEYS) &&
      !column.is("answer") &&
      column.share(
        (text) => column.kind === "chat" || claimByName(column) > Claim.Solution || wordCount(text) > 2,
      ) > 0.5,
  );
  const isWordyGold = (column: Column): boolean =>
    hasResponse && column.is("answer") && column.share(hasWorking) < 0.5;
  const worked = possible.filter(
    (column) =>
      (column.worked >= 0.3 || isSentence(column)) &&
      !isWordyGold(column) &&
      !(problem && column.isWithin(problem)),
  );
  const claims = new Map(worked.map((column) => [column, claimOf(column, columns)]));
  const thoughts = worked.filter(isThinking);
  const others = worked.filter((column) => !thoughts.includes(column) && claims.get(column));

  const replies = strongest(others, claims);
  const claim = claims.get(replies[0]) ?? Claim.None;
  if (claim < Claim.Reply && thoughts.length > 0) {
    const brief = possible.find((column) => column.worked < 0.3 && isReplyToThinking(column));
    if (brief) return { columns: [brief], thinking: thinkingFor(brief, worked) };
    const isReference = claim < Claim.Solution || replies[0].share((text) => /\n#### /.test(text)) > 0.5;
    if (isReference) return { columns: [oneOf(strongest(thoughts, claims))] };
  }
  if (replies.length === 0) return briefSolution(possible, problem) ?? earlierReply(columns);
  // Objects that each have a problem of their own are rows, and no samples of one.
  const isInRow = (column: Column): boolean =>
    column.isNested && Boolean(problem?.path.startsWith(column.path.replace(/[^.]+$/, "")));
  if (areSiblings(replies) && replies.some(isInRow) && !replies.every(isInRow)) return undefined;
  if (areSiblings(replies))
    return { columns: replies.toSorted((a, b) => columns.indexOf(a) - columns.indexOf(b)) };
  const chosen = oneOf(replies);
  const rival = claim === Claim.Solution && others.find((column) => isRivalOf(chosen, column, claims));
  if (rival) throw whichSolution([chosen, rival]);
  const hasBareReplies = possible.some(
    (column) =>
      column.worked < 0.3 &&
      /^(?:pred|response|model (?:answer|output|response))/.test(column.words) &&
      !NAMES.identifier.test(column.words),
  );
  const isReference =
    claim === Claim.Reference ||
    (chosen.name === "answer" && chosen.isNested) ||
    (chosen.is("answer", "solution") && hasBareReplies);
  return {
    columns: [chosen],
    thinking: thinkingFor(chosen, worked),
    warning: isReference
      ? `"${chosen.path}" looks like a reference solution. It is rated, since no other field has working.`
      : undefined,
  };
}

const hasWorking = (text: string): boolean => /\S\n+\S/.test(text) || text.length > 300 || calculates(text);

function claimByName(column: Column): Claim {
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

function claimOf(column: Column, all: Column[]): Claim {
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
function strongest(columns: Column[], claims: Map<Column, Claim>): Column[] {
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
function areSiblings(columns: Column[]): boolean {
  const stems = (stemOf: (column: Column) => string): boolean => new Set(columns.map(stemOf)).size === 1;
  return (
    columns.length > 1 &&
    (stems(({ words }) => words.replace(/\b(?:\d+|[a-h])\b/g, "#")) ||
      (columns.every(({ isNested, kind }) => isNested && kind !== "list") &&
        (stems(({ path }) => path.replace(/[^.]+(?=\.[^.]+$)/, "#")) ||
          (stems(({ path }) => path.replace(/[^.]+$/, "#")) && NAMES.samples.test(columns[0].words)))))
  );
}

function oneOf(columns: Column[]): Column {
  // Beside another solution, a wordy `answer`, or one in GSM8K's style, is the reference.
  const isGold = (column: Column): boolean =>
    column.is("answer") &&
    column.share(
      (text) => /\S\n+\S/.test(text) && !/\n#### /.test(text) && (concludes(text) || calculates(text)),
    ) < 0.5;
  const left = columns.length > 1 ? columns.filter((column) => !isGold(column)) : columns;
  // Of the keys of one list's items, the text is far longer than its tags.
  const parents = new Set(
    left.map(({ path, kind, isNested }) => (kind === "list" && isNested ? path.replace(/[^.]+$/, "") : path)),
  );
  const sizeOf = ({ lists }: Column): number => lists.flat().join("").length;
  const [longest, next] = left.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  if (next && !(parents.size === 1 && sizeOf(longest) > sizeOf(next) * 2)) throw whichSolution(left);
  return longest;
}

/** `solution` is often the reference, so a whole solution under a name that says nothing may be the model's. */
function isRivalOf(chosen: Column, other: Column, claims: Map<Column, Claim>): boolean {
  const isCopy = other.isWithin(chosen) || chosen.isWithin(other);
  return claims.get(other) === Claim.Unnamed && other.share(concludes) >= 0.5 && !isCopy;
}

function whichSolution(rivals: Column[]): UnknownShapeError {
  const columns = rivals.slice(0, MOST_CHOICES);
  const choices = columns.map(({ path, lists }): ReadingChoice => ({
    title: `"${path}": ${excerpt(lists[0].join(" "), 60)}`,
    options: { mapping: { response: path } },
  }));
  const all = {
    title: "each of them, as samples",
    options: { mapping: { samples: columns.map(({ path }) => path).join(",") } },
  };
  const names = columns.map(({ path }) => `"${path}"`).join(" and ");
  return new UnknownShapeError(`${names} could each be the solution. Say which to rate:`, [...choices, all]);
}

/** A chat in which the user has the last word, with no response beside it. */
function earlierReply(columns: Column[]): SolutionChoice | undefined {
  const chat = columns.find(
    (column) =>
      column.is(...CONVERSATION_KEYS) &&
      column.present.some((value) => orNothing(() => readResponse(value, ""))),
  );
  return (
    chat && {
      columns: [chat],
      warning: `"${chat.path}" ends with the user's turn, so the reply before that is rated.`,
    }
  );
}

/** No field has working. A response is still rated, but a bare `answer` or `solution` is the gold answer. */
function briefSolution(columns: Column[], problem: Column | undefined): SolutionChoice | undefined {
  const usual = RESPONSE_KEYS.flatMap((key) => columns.filter((column) => column.is(key)));
  const isRealProblem = problem !== undefined && problem.share((text) => text.length >= 20) > 0.5;
  const isBare = (column: Column): boolean =>
    column.share((text) => /\p{L}{2} \S+ \S|[^=]{3}=[^=]+\n/u.test(text) || calculates(text)) < 0.3;
  const isGold = (column: Column): boolean =>
    isBare(column) && (column.is("answer") || (column.is("solution") && isRealProblem));
  const chosen =
    usual.find((column) => !isGold(column) && !(column.is("answer") && column.worked >= 0.3)) ??
    columns.find((column) => column.isSpoken);
  if (!chosen) return undefined;
  const warning = `"${chosen.path}" holds short answers with no working, so there is little to rate.`;
  return { columns: [chosen], warning: isRealProblem && isBare(chosen) ? warning : undefined };
}

export function isUsualPool(column: Column): boolean {
  return column.is(...POOL_KEYS);
}
