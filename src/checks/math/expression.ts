export interface Literal {
  kind: "number";
  /** Without separators; a repeating decimal is "0.1(6)". */
  digits: string;
  value: number;
  /** Set for a decimal that is known not to have been rounded. */
  isExact?: boolean;
}

export type Expression =
  | Literal
  | { kind: "symbol"; name: string }
  /** An entry of OPERATIONS; or "sum" or "prod", of [index, from, to, term]. */
  | { kind: "operation"; name: string; operands: Expression[] }
  /** A function that the text itself names, such as f(3). */
  | { kind: "call"; name: string; operands: Expression[] };

export function literal(digits: string): Literal {
  return { kind: "number", digits, value: Number(digits) };
}

export function operation(name: string, ...operands: Expression[]): Expression {
  return { kind: "operation", name, operands };
}

export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  if (test(expression)) return true;
  if (expression.kind === "number" || expression.kind === "symbol") return false;
  for (const operand of expression.operands) if (contains(operand, test)) return true;
  return false;
}

export function uses(expression: Expression, ...names: string[]): boolean {
  return contains(expression, (part) => part.kind === "operation" && names.includes(part.name));
}

/** The names whose values an expression depends on; a function's name ends with "(". */
export function unknownsOf(expression: Expression, found = new Set<string>()): Set<string> {
  if (expression.kind === "number") return found;
  if (expression.kind === "symbol") return expression.name === "π" ? found : found.add(expression.name);
  if (expression.kind === "call") found.add(`${expression.name}(`);
  for (const operand of expression.operands) unknownsOf(operand, found);
  const index = expression.operands[0];
  if (isSeries(expression.name) && index.kind === "symbol") found.delete(index.name);
  return found;
}

export const isSeries = (name: string): boolean => name === "sum" || name === "prod";

/** The number itself, where an expression is just one with a sign or a mark such as %. */
export function plainNumber(expression: Expression): Literal | null {
  if (expression.kind === "number") return expression;
  const isMark = expression.kind === "operation" && ["neg", "%", "°"].includes(expression.name);
  return isMark ? plainNumber(expression.operands[0]) : null;
}

export function decimalPlaces({ digits }: Literal): number {
  const point = digits.indexOf(".");
  return point < 0 ? 0 : digits.length - point - 1;
}

export function hasDecimals(expression: Expression): boolean {
  return contains(expression, (part) => part.kind === "number" && !Number.isInteger(part.value));
}

export function sizeOf(expression: Expression): number {
  let size = 1;
  if (expression.kind === "operation" || expression.kind === "call")
    for (const operand of expression.operands) size += sizeOf(operand);
  return size;
}

/** Whether it is just a number: something stated, not something to work out. */
export const isStated = (expression: Expression): boolean => plainNumber(expression) !== null;

/** The expression with each part, from the innermost out, put through `change`. */
export function rewritten(expression: Expression, change: (part: Expression) => Expression): Expression {
  if (!("operands" in expression)) return change(expression);
  return change({
    ...expression,
    operands: expression.operands.map((operand) => rewritten(operand, change)),
  });
}

export const TRIGONOMETRY = ["sin", "cos", "tan", "cot", "sec", "csc"];

/** 180° − 50° as 180 − 50. An angle within a sine or the like keeps its sign. */
export function withoutDegrees(expression: Expression): Expression {
  if (!("operands" in expression) || TRIGONOMETRY.includes(expression.name)) return expression;
  const operands = expression.operands.map(withoutDegrees);
  return expression.name === "°" ? operands[0] : { ...expression, operands };
}

/** Whether two expressions differ in nothing but their numbers and their signs. */
export function isParallel(a: Expression, b: Expression): boolean {
  if (isStated(a) || isStated(b)) return isStated(a) && isStated(b);
  if (a.kind === "number" || b.kind === "number") return false;
  const isSameSign = a.name === b.name || ("+-".includes(a.name) && "+-".includes(b.name));
  if (a.kind === "symbol" || b.kind === "symbol") return a.kind === b.kind && isSameSign;
  return (
    isSameSign &&
    a.operands.length === b.operands.length &&
    a.operands.every((part, at) => isParallel(part, b.operands[at]))
  );
}
