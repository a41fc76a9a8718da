import type { Span } from "../../solution/types";
import { nearlyEqual } from "../math/evaluate";
import { type Expression, unknownsOf, uses, withoutDegrees } from "../math/expression";
import { show } from "../math/show";
import type { Side } from "../text/chains";
import { type Link, linksOf, spanOf } from "../text/links";
import type { Worksheet } from "../worksheet";
import type { Claim } from "../claim";
import { Equation } from "./equation";

/** An equality or inequality with unknowns in it, and where it stands. */
export interface Statement extends Link {
  /** For an inequality, its boundary. */
  equation: Equation;
  /** The chain's place among all of the solution's. */
  order: number;
  span: Span;
  /** Set for `x = 3` and `y = 2x + 1`. */
  defines: { name: string; as: Expression } | null;
  /** Whether it was shown to follow from what came before. */
  isDerived: boolean;
}

export function statementsOf(sheet: Worksheet, signs: readonly string[]): Statement[] {
  return sheet.chains.flatMap((chain, order) => {
    if (!chain.signs.some((sign) => signs.includes(sign)) || chain.sides.some((side) => side?.modulus))
      return [];
    return linksOf(chain)
      .filter(({ left, sign, right }) => signs.includes(sign) && left.unknowns.size + right.unknowns.size > 0)
      .map((link) => statementOf(link, order));
  });
}

export function statementOf(link: Link, order: number): Statement {
  const { left, sign, chain, position } = link;
  const right = workedOut(link);
  const [a, b] = [left, right].map(forEquation);
  const defines = sign === "=" ? (definition(a, b) ?? definition(b, a)) : null;
  const equation = new Equation(a, b);
  return {
    left,
    sign,
    right,
    chain,
    position,
    equation,
    order,
    span: spanOf(link),
    defines,
    isDerived: false,
  };
}

/** Every equality with unknowns. Ask for it through `sheet.once`. */
export const allEquations = (sheet: Worksheet): Statement[] => statementsOf(sheet, ["="]);

/** Of `x = 3 + 4 = 7`, what counts from here on is `x = 7`. */
function workedOut({ right, chain, position }: Link): Side {
  const next = chain.sides[position + 2];
  const isSame = chain.signs[position + 1] === "=" && next && nearlyEqual(next.value, right.value);
  return isSame ? workedOut({ left: right, sign: "=", right: next, chain, position: position + 1 }) : right;
}

function forEquation({ expression, unknowns }: Side): Expression {
  const plain = uses(expression, "°") ? withoutDegrees(expression) : expression;
  return [...unknowns].some((name) => name.endsWith("(")) ? asVariables(plain) : plain;
}

/** In an equation, f(x + 1) is one more unknown. */
function asVariables(expression: Expression): Expression {
  if (expression.kind === "call") return { kind: "symbol", name: show(expression) };
  return expression.kind === "operation"
    ? { ...expression, operands: expression.operands.map(asVariables) }
    : expression;
}

function definition(named: Expression, as: Expression): Statement["defines"] {
  if (named.kind !== "symbol" || named.name === "π") return null;
  return unknownsOf(as).has(named.name) ? null : { name: named.name, as };
}

/** A statement that fails, as the rules are to see it. */
export function claimOf(
  statement: Statement,
  kind: string,
  message: string,
  premises: Statement[] = [],
): Claim {
  const { chain, span } = statement;
  const finding = { kind, message, span };
  return { step: chain.step, lead: chain.lead, finding, link: statement, statement, premises };
}

/** All that is written between two statements, other than formulas. */
export function wordsBetween(sheet: Worksheet, earlier: Statement, later: Statement): string {
  return sheet.chains
    .slice(earlier.order + 1, later.order + 1)
    .map(({ lead }) => lead)
    .join(" ");
}

/** The last of what is written before a statement, reaching back over up to three formulas. */
export function wordsBefore(sheet: Worksheet, { order }: Statement): string {
  return sheet.chains
    .slice(Math.max(0, order - 3), order + 1)
    .map(({ lead }) => lead)
    .join(" ")
    .slice(-160);
}

/** Whether nothing lies between two statements but words and lone expressions, as in "subtract 3 from both sides". */
export function areNeighbours(sheet: Worksheet, earlier: Statement, later: Statement): boolean {
  const between = sheet.chains.slice(earlier.order + 1, later.order);
  return (
    earlier.chain !== later.chain && between.length <= 3 && between.every(({ signs }) => signs.length === 0)
  );
}

export const isWithin = (part: ReadonlySet<string>, whole: ReadonlySet<string>): boolean => {
  for (const name of part) if (!whole.has(name)) return false;
  return true;
};

export const isSameSet = (a: ReadonlySet<string>, b: ReadonlySet<string>): boolean =>
  a.size === b.size && isWithin(a, b);

export const areIdentical = (a?: Side | null, b?: Side | null): boolean =>
  Boolean(a && b && new Equation(a.expression, b.expression).isIdentity);
