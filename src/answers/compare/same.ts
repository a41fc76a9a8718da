import { evaluate } from "../../checks/math/evaluate";
import { operation, plainNumber } from "../../checks/math/expression";
import type { Answer, Collection, Value } from "../read/tokens";
import { renamed, variablesOf } from "./expressions";
import { isRegion, sameRegion } from "./regions";
import { asRelation, sameRelation } from "./relations";
import { sameValue } from "./values";
import { all, type Comparison, type Verdict } from "./verdict";

const UNORDERED = new Set(["list", "set", "and", "\\cup", "\\cap"]);
const ASKS_FOR_RANGE = /\b(?:range|interval|inequalit|domain|solution set)/i;

/** Whether two answers that have been read say the same. */
export function same(a: Answer, b: Answer, comparison: Comparison): Verdict {
  comparison.spend(1);
  if (a.form === "text" || b.form === "text") return sameText(a, b);
  if (a.form === "relation" || b.form === "relation") {
    const [first, second] = [asRelation(a), asRelation(b)];
    return first && second && sameRelation(first, second, comparison);
  }
  const verdict = sameUnnamed(a, b, comparison);
  if (verdict || !areRivals(a.name, b.name)) return verdict && (!areRivals(a.name, b.name) || null);
  // y = 2x and x = y/2 are one line.
  const [first, second] = [asRelation(a), asRelation(b)];
  return (first && second && sameRelation(first, second, comparison)) || verdict;
}

/** x and y name two things, while y and f(x), or a letter and a word, may name one. */
function areRivals(a?: string, b?: string): boolean {
  if (!a || !b || a.toLowerCase() === b.toLowerCase()) return false;
  return [/^[a-zA-Z]$/, /^m(?:ax|in)imum$/, /^\([a-z,]+\)$/].some((kind) => kind.test(a) && kind.test(b));
}

/** What cannot be read is different only where it is the same text around other numbers, as two times of day are. */
function sameText(a: Answer, b: Answer): Verdict {
  if (a.form !== "text" || b.form !== "text") return null;
  const [first, second] = [a, b].map(({ text }) =>
    text.replace(/\d+/g, (digits) => digits.replace(/^0+\B/, "")),
  );
  if (first === second) return true;
  const frameOf = (text: string): string => text.replace(/\d+|[ap](?=m$)/g, "#");
  return frameOf(first) === frameOf(second) ? false : null;
}

function sameUnnamed(a: Value | Collection, b: Value | Collection, comparison: Comparison): Verdict {
  if (a.form === "value" && b.form === "value") return sameValue(inArgumentOf(b, a), b, comparison);
  const asRegions = isRegion(a) || isRegion(b) ? sameRegion(a, b, comparison) : undefined;
  if (asRegions !== undefined) return asRegions;
  if (a.form === "collection" && b.form === "collection") return sameCollection(a, b, comparison);
  const [first, second] = [asValue(a), asValue(b)];
  if (first && second) return sameValue(first, second, comparison);
  const [value, { brackets, items }] = (a.form === "value" ? [a, b] : [b, a]) as [Value, Collection];
  // "3/4 or 0.75" is one value.
  const areForms =
    brackets === "list" && new Set(items.map((item) => JSON.stringify(item))).size === items.length;
  if (
    areForms &&
    items.every((item) => (value === a ? same(a, item, comparison) : same(item, b, comparison)))
  )
    return true;
  // A formula may stand for all the members of a set.
  return variablesOf(value.value).length > 0 &&
    value.value.kind !== "symbol" &&
    isRegion(a.form === "value" ? b : a)
    ? null
    : false;
}

/** f(n) = 2n as f(x) = 2x, if the other is a function of x. */
function inArgumentOf(other: Value, answer: Value): Value {
  const [own, wanted] = [answer, other].map(({ name }) => /^\w\(([a-z])\)$/.exec(name ?? "")?.[1]);
  if (!own || !wanted || variablesOf(answer.value).includes(wanted) || variablesOf(other.value).includes(own))
    return answer;
  return { ...answer, value: renamed(answer.value, own, { kind: "symbol", name: wanted }) };
}

const isTime = ({ items: [hour, minute] }: Collection): boolean =>
  hour.form === "value" &&
  evaluate(hour.value) <= 24 &&
  minute.form === "value" &&
  /^[0-5][05]$/.test(plainNumber(minute.value)?.digits ?? "");

/** A set of one value, or a ratio of two. */
function asValue(answer: Value | Collection): Value | null {
  if (answer.form === "value") return answer;
  const [first, second, third] = answer.items;
  if (first?.form !== "value" || third) return null;
  if (!second) return answer.brackets === "set" ? first : null;
  return answer.brackets === ":" && second.form === "value"
    ? { ...first, value: operation("/", first.value, second.value) }
    : null;
}

function sameCollection(a: Collection, b: Collection, comparison: Comparison): Verdict {
  const inOrder = (): Verdict =>
    a.items.length === b.items.length && all(a.items.map((item, at) => same(item, b.items[at], comparison)));
  if (UNORDERED.has(a.brackets) && UNORDERED.has(b.brackets))
    return (a.brackets === "\\cap") === (b.brackets === "\\cap")
      ? sameMembers(a.items, b.items, comparison)
      : null;
  if (a.brackets === ":" && b.brackets === ":") return inOrder() || sameRatio(a, b, comparison);
  if (a.brackets === b.brackets) return inOrder();
  const [list, other] = UNORDERED.has(a.brackets) ? [a, b] : [b, a];
  if (list.brackets === "set" && list.items.length === 1)
    return list === a ? same(a.items[0], b, comparison) : same(a, b.items[0], comparison);
  if (
    list.brackets === "list" &&
    other.brackets === "()" &&
    namesOf(list.items).length === list.items.length
  ) {
    // "x = 1, y = 2" is the point (1, 2).
    const order = other.name?.slice(1, -1).split(",") ?? namesOf(list.items).sort();
    const items = order.flatMap(
      (name) => list.items.find((item) => "name" in item && item.name === name) ?? [],
    );
    const point: Collection = { form: "collection", brackets: "()", items };
    if (items.length === list.items.length)
      return list === a ? sameCollection(point, b, comparison) : sameCollection(a, point, comparison);
  }
  const verdict = inOrder();
  if (verdict === false) return isRegion(a) && isRegion(b) ? null : false;
  // The same items in the same order: a tuple without its brackets, or an order without its signs.
  const isVector = [a, b].every(({ brackets }) => /^(?:\(\)|\[\])$/.test(brackets)) && a.items.length > 2;
  const isBare =
    list.brackets === "list" &&
    (/^(?:\(\)|< <.*)$/.test(other.brackets) || (other.brackets === "[]" && other.items.length > 2)) &&
    (other.items.length > 2 || !(isRegion(other) || ASKS_FOR_RANGE.test(comparison.problem)));
  if (isVector || (isBare && comparison.isGrading)) return verdict;
  return UNORDERED.has(list.brackets) ? null : false;
}

/** The distinct names of the items. */
const namesOf = (items: Answer[]): string[] => [
  ...new Set(items.flatMap((item) => ("name" in item && item.name) || [])),
];

function sameMembers(a: Answer[], b: Answer[], comparison: Comparison): Verdict {
  if (a.length !== b.length) return false;
  // Names tell the members apart only where both use the same ones.
  const areNamed = namesOf(a).sort().join() === namesOf(b).sort().join();
  const nameOf = (item: Answer): string | undefined => ("name" in item ? item.name : undefined);
  const unmatched = [...b];
  for (const item of a) {
    let verdict: Verdict = false;
    const match = unmatched.findIndex((other) => {
      const each = areNamed && nameOf(item) !== nameOf(other) ? false : same(item, other, comparison);
      if (each === null) verdict = null;
      return each;
    });
    if (match < 0) return verdict;
    unmatched.splice(match, 1);
  }
  return true;
}

/** 2 : 4 is 1 : 2, but 8:30 is not 4:15. */
function sameRatio(a: Collection, b: Collection, comparison: Comparison): Verdict {
  if (a.items.length !== b.items.length || (isTime(a) && isTime(b))) return false;
  const shares = ({ items }: Collection): (Value | null)[] =>
    items.slice(1).map((item) => asValue({ form: "collection", brackets: ":", items: [items[0], item] }));
  const others = shares(b);
  return all(shares(a).map((share, at) => share && others[at] && sameValue(share, others[at], comparison)));
}
