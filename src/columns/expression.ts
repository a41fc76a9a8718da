import jsep from "jsep";
import { InputError } from "../support/errors";
import type { Value } from "./types";

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "contains";

export type Operand = { column: string } | { value: Value };

/** A test on one or two columns. Without a comparator, the left operand is itself a boolean. */
export type Test = { left: Operand } & ({ comparator: Comparator; right: Operand } | { comparator?: never });

export type Condition = Test | { not: Condition } | { all: Condition[] } | { any: Condition[] };

const ALIASES: Record<string, string> = {
  "=": "==",
  "===": "==",
  "!==": "!=",
  "&&": "and",
  "||": "or",
  "!": "not",
};
const COMPARATORS = ["==", "!=", "<", "<=", ">", ">=", "contains"];

jsep.addBinaryOp("or", 1);
jsep.addBinaryOp("and", 2);
for (const comparator of ["=", "contains", "in"]) jsep.addBinaryOp(comparator, 6);
jsep.addUnaryOp("not");
for (const [name, value] of Object.entries({ True: true, False: false, None: null }))
  jsep.addLiteral(name, value);
jsep.removeLiteral("this");
// Backticks quote a column whose name has a space, a dash or a slash.
jsep.hooks.add("gobble-token", function (this: jsep.HookScope, found: { node?: jsep.Expression }) {
  if (this.char !== "`") return;
  const end = this.expr.indexOf("`", this.index + 1);
  if (end < 0) this.throwError("Unclosed backtick");
  found.node = { type: "Identifier", name: this.expr.slice(this.index + 1, end) };
  this.index = end + 1;
});

/** Parses a `--where` expression. Nothing in it is ever run as code. */
export function parseCondition(text: string): Condition {
  try {
    return conditionOf(jsep(text));
  } catch (error) {
    const { description, index, message } = error as Error & { description?: string; index?: number };
    const cause = description
      ? `${description.trim()} at character ${Math.min(index! + 1, text.length)}`
      : message;
    throw new InputError(`Cannot read the filter "${text}": ${cause[0].toLowerCase()}${cause.slice(1)}.`);
  }
}

/** A column's name as an expression must spell it. */
export function quotedName(name: string): string {
  return /^[a-z_]\w*(?:\.[a-z_]\w*)*$/i.test(name) &&
    !/^(?:and|or|not|in|contains|true|false|null)$/.test(name)
    ? name
    : `\`${name}\``;
}

const operatorOf = ({ operator }: jsep.Expression): string => ALIASES[operator as string] ?? operator;
const isNot = (node: jsep.Expression): boolean =>
  node.type === "UnaryExpression" && operatorOf(node) === "not";

function conditionOf(node: jsep.Expression): Condition {
  if (isNot(node)) return { not: conditionOf((node as jsep.UnaryExpression).argument) };
  if (node.type !== "BinaryExpression") return { left: operandOf(node) };
  const { left, right } = node as jsep.BinaryExpression;
  const operator = operatorOf(node);
  if (operator === "and") return { all: [left, right].map(conditionOf) };
  if (operator === "or") return { any: [left, right].map(conditionOf) };
  // As in Python and SQL, `not a == b` denies the whole comparison.
  if (isNot(left)) return { not: conditionOf({ ...node, left: (left as jsep.UnaryExpression).argument }) };
  if (operator === "in") {
    if (right.type !== "ArrayExpression") throw new Error(`"in" takes a list, as in: train_step in [1, 2]`);
    const items = (right as jsep.ArrayExpression).elements.filter((item) => item !== null);
    return {
      any: items.map((item) => ({ left: operandOf(left), comparator: "==", right: operandOf(item) })),
    };
  }
  if (!COMPARATORS.includes(operator))
    throw new Error(`"${operator}" is not supported; use ${COMPARATORS.join(", ")}`);
  return { left: operandOf(left), comparator: operator as Comparator, right: operandOf(right) };
}

function operandOf(node: jsep.Expression): Operand {
  if (node.type === "Literal") return { value: node.value as Value };
  if (node.type === "Identifier") return { column: node.name as string };
  if (node.type === "MemberExpression") {
    const { object, property } = node as jsep.MemberExpression;
    const [owner, key] = [object, property].map(operandOf);
    if ("column" in owner) return { column: `${owner.column}.${"column" in key ? key.column : key.value}` };
  }
  const { operator, argument } = node as jsep.UnaryExpression;
  if (node.type === "UnaryExpression" && operator === "-" && typeof argument.value === "number")
    return { value: -argument.value };
  if (node.type === "Compound")
    throw new Error(
      'join conditions with "and" or "or", and put text in quotes, as in: response contains "wait"',
    );
  throw new Error("each side of a comparison must be one column or one value");
}
