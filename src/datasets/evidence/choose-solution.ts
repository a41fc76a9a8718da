import { excerpt } from "../../support/words";
import { CONVERSATION_KEYS, readResponse } from "../formats/turns";
import type { ReadingChoice } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import { type Column, orNothing } from "./columns";
import { isBriefThinking, isReplyToThinking, isThinking, thinkingFor } from "./choose-thinking";
import { areSiblings, Claim, claimByName, claimOf, RESPONSE_KEYS, strongest } from "./claims";
import { NAMES } from "./names";
import { calculates, concludes, wordCount } from "./texts";

const MOST_CHOICES = 8;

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
  const worked = possible.filter(
    (column) => mayBeSolution(column, columns) && !(problem && column.isWithin(problem)),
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
  return {
    columns: [chosen],
    thinking: thinkingFor(chosen, [...worked, ...possible.filter(isBriefThinking)]),
    warning:
      claim === Claim.Reference || isLikelyReference(chosen, possible)
        ? `"${chosen.path}" looks like a reference solution. It is rated, since no other field holds reasoning.`
        : undefined,
  };
}

function mayBeSolution(column: Column, all: Column[]): boolean {
  if (column.is("answer")) {
    const isResponse = (other: Column): boolean =>
      other !== column &&
      other.is(...RESPONSE_KEYS) &&
      other.share(
        (text) => other.kind === "chat" || claimByName(other) > Claim.Solution || wordCount(text) > 2,
      ) > 0.5;
    const hasWorking = (text: string): boolean =>
      /\S\n+\S/.test(text) || text.length > 300 || calculates(text);
    // Beside a response, an answer in words is still the gold answer.
    if (all.some(isResponse) && column.share(hasWorking) < 0.5) return false;
  }
  if (column.worked >= 0.3) return true;
  // A reply of one sentence is still the reply.
  const isSentence = (text: string): boolean => wordCount(text) >= 2 && /[.!}]\s*$/.test(text);
  const isReply = column.is(...RESPONSE_KEYS) && claimByName(column) >= Claim.Reply;
  return isReply && (column.hasDepth || column.share(isSentence) >= 0.5);
}

/** It is tucked away, as in verl's `extra_info`, or the model's own replies are beside it but have no working. */
function isLikelyReference(chosen: Column, all: Column[]): boolean {
  const isBareReply = ({ worked, words }: Column): boolean =>
    worked < 0.3 &&
    /^(?:pred|response|model (?:answer|output|response))/.test(words) &&
    !NAMES.identifier.test(words);
  return (
    (chosen.name === "answer" && chosen.isNested) ||
    (chosen.is("answer", "solution") && all.some(isBareReply))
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

/** No field holds reasoning. A response is still rated, but a bare `answer` or `solution` is the gold answer. */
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
  const warning = `"${chosen.path}" holds short answers with no reasoning, so there is little to rate.`;
  return { columns: [chosen], warning: isRealProblem && isBare(chosen) ? warning : undefined };
}
