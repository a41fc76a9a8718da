import { winnerOf } from "../formats/sides";
import type { Column } from "./columns";
import { NAMES } from "./names";
import { shareOf } from "./texts";

const CHOSEN = ["chosen", "bon_best", "chosen_response", "response_chosen", "preferred_output"];
const REJECTED = [
  "rejected",
  "reject",
  "loser_list",
  "rejected_response",
  "response_rejected",
  "non_preferred_output",
];
const FIRST = ["response_a", "answer_a", "output_a", "conversation_a", "response_1", "response1", "a"];
const SECOND = ["response_b", "answer_b", "output_b", "conversation_b", "response_2", "response2", "b"];
const THIRD = ["response_c", "answer_c", "output_c", "response_3", "response3", "c"];

export interface PairChoice {
  paths: [string, string];
  /** The first is the better. Otherwise `winner` says, if anything does. */
  isRanked: boolean;
  winner?: Column;
}

/** Two responses that the row compares. */
export function choosePair(columns: Column[]): PairChoice | undefined {
  const under = (keys: string[]): string | undefined => {
    const tops = columns.map(({ path, isNested }) => (isNested ? path.split(".")[0] : path));
    return keys.flatMap((key) => tops.filter((top) => top.toLowerCase().replace(/[\s-]+/g, "_") === key))[0];
  };
  const hasText = (path: string | undefined): path is string =>
    columns.some((column) => (column.path === path || column.path.startsWith(`${path}.`)) && isText(column));
  const [chosen, rejected, first, second] = [CHOSEN, REJECTED, FIRST, SECOND].map(under);
  if (hasText(chosen) && hasText(rejected)) return { paths: [chosen, rejected], isRanked: true };
  const worked = columns.filter((column) => column.worked >= 0.3 && !NAMES.aside.test(column.words));
  const isOption = first?.length === 1 && !worked.some(({ path }) => path === second);
  if (hasText(first) && hasText(second) && !hasText(under(THIRD)) && !isOption)
    return { paths: [first, second], isRanked: false, winner: winnerAmong(columns) };

  const ranked = twins(worked, NAMES.chosen, NAMES.rejected);
  if (ranked) return { paths: ranked, isRanked: true };
  const winner = winnerAmong(columns);
  const lettered = twins(worked, /\ba\b/, /\bb\b/) ?? (winner && twins(worked, /\b1\b/, /\b2\b/));
  const isPair = lettered && !twins(worked, /\ba\b/, /\bc\b/) && !twins(worked, /\b1\b/, /\b3\b/);
  return isPair ? { paths: lettered, isRanked: false, winner } : undefined;
}

function isText({ kind, present }: Column): boolean {
  return (
    kind !== "numbers" && present.some((value) => typeof value !== "number" && typeof value !== "boolean")
  );
}

/** Two fields whose names differ only in these words. */
function twins(columns: Column[], first: RegExp, second: RegExp): [string, string] | undefined {
  const stemOf = ({ words }: Column, mark: RegExp): string =>
    words.replace(mark, " ").replace(/\s+/g, " ").trim();
  for (const one of columns.filter(({ words }) => first.test(words))) {
    const other = columns.find(
      (each) => second.test(each.words) && stemOf(each, second) === stemOf(one, first),
    );
    if (other) return [one.path, other.path];
  }
}

function winnerAmong(columns: Column[]): Column | undefined {
  const named = columns.filter(({ words }) =>
    /\b(?:winner|preference|preferred|label|chosen|better|best|verdict|choice)\b/.test(words),
  );
  const telling = named.filter(
    ({ present }) => shareOf(present, (value) => winnerOf(value) !== undefined) > 0.3,
  );
  return (
    ["winner", "preference", "label"].flatMap((key) => telling.filter((each) => each.is(key)))[0] ??
    telling[0]
  );
}
