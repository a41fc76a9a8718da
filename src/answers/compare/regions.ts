import { evaluate, nearlyEqual } from "../../checks/math/evaluate";
import type { Expression } from "../../checks/math/expression";
import type { Answer } from "../read/tokens";
import { sameExpression } from "./expressions";
import type { Comparison, Verdict } from "./verdict";

/** A set of real numbers, which can begin or end only at its edges. */
interface Region {
  edges: Expression[];
  has(x: number): boolean;
}

const CONSTANTS = new Map([
  ["e", Math.E],
  ["∞", Infinity],
]);
const placeOf = (edge: Expression): number => evaluate(edge, CONSTANTS);
const isAt = (x: number, y: number): boolean => Number.isFinite(x + y) && nearlyEqual(x, y, 1e-12);
const isInterval = (brackets: string): boolean => /^[([][)\]]$/.test(brackets);

/** Whether it can only be a set of numbers, where "(1, 2)" may be a point. */
export function isRegion(answer: Answer): boolean {
  if (answer.form !== "collection") return false;
  const { brackets, items, name } = answer;
  if (!isInterval(brackets)) return brackets.startsWith("\\") || items.some(isRegion);
  const isEndless = items.some((item) => item.form === "value" && Math.abs(placeOf(item.value)) === Infinity);
  return items.length === 2 && (brackets !== "()" || isEndless || /^\w+$/.test(name ?? ""));
}

function regionOf(answer: Answer): Region | null {
  if (answer.form === "value") {
    const place = placeOf(answer.value);
    return Number.isFinite(place) ? { edges: [answer.value], has: (x) => isAt(x, place) } : null;
  }
  if (answer.form !== "collection") return null;
  const { brackets, items } = answer;
  if (isInterval(brackets)) {
    const edges = items.flatMap((item) => (item.form === "value" ? item.value : []));
    const [low, high] = edges.map(placeOf);
    if (items.length !== 2 || !(low < high)) return null;
    const has = (x: number): boolean =>
      isAt(x, low) ? brackets[0] === "[" : isAt(x, high) ? brackets[1] === "]" : low < x && x < high;
    return { edges, has };
  }
  const parts = items.map(regionOf);
  const names = new Set(items.flatMap((item) => ("name" in item && item.name) || []));
  if (!parts.every((part) => part !== null) || names.size > 1) return null;
  const edges = parts.flatMap((part) => part.edges);
  const union: Region = { edges, has: (x) => parts.some((part) => part.has(x)) };
  const common: Region = { edges, has: (x) => parts.every((part) => part.has(x)) };
  if (brackets === "\\setminus")
    return { edges, has: (x) => parts.every((part, at) => part.has(x) === (at === 0)) };
  if (brackets === "\\cap") return common;
  // "x < −1 and x > 1" is said for their union.
  if (brackets === "and") return probesOf(edges).some(common.has) ? common : union;
  return ["list", "set", "\\cup"].includes(brackets) ? union : null;
}

/** Each edge, and a number in each stretch between and beyond them. */
function probesOf(edges: Expression[]): number[] {
  const places = [0, ...edges.map(placeOf).filter(Number.isFinite)].sort((a, b) => a - b);
  const between = places.slice(1).map((place, at) => (place + places[at]) / 2);
  return [2 * places[0] - 1, ...places, ...between, 2 * places.at(-1)! + 1];
}

/** Compares intervals, inequalities, unions and differences as the sets that they are. Undefined if one is no such set. */
export function sameRegion(a: Answer, b: Answer, comparison: Comparison): Verdict | undefined {
  const [first, second] = [regionOf(a), regionOf(b)];
  if (!first || !second) return undefined;
  const edges = [...first.edges, ...second.edges];
  comparison.spend(edges.length ** 2);
  if (probesOf(edges).some((x) => first.has(x) !== second.has(x))) return false;
  // Edges that floating point cannot tell apart must be equal.
  return first.edges.every((edge) =>
    second.edges.every(
      (other) => !isAt(placeOf(edge), placeOf(other)) || sameExpression(edge, other, comparison),
    ),
  );
}
