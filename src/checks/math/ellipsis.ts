import { type Expression, literal, operation } from "./expression";

/** The terms of `a + b + c`, or the factors of `a * b * c`. */
function termsOf(expression: Expression, sign: string): Expression[] {
  if (expression.kind !== "operation" || expression.name !== sign) return [expression];
  return [...termsOf(expression.operands[0], sign), expression.operands[1]];
}

/** `1 + 3 + 5 + … + 99` as a series, where three or more whole numbers show a steady stride that meets the last. */
export function expandEllipsis(head: Expression, sign: "+" | "*", last: Expression): Expression | null {
  const values = [...termsOf(head, sign), last].map((term) => (term.kind === "number" ? term.value : NaN));
  const end = values.pop()!;
  const stride = values[1] - values[0];
  const steps = (end - values[0]) / stride;
  const isSteady = values.every((value, at) => Number.isInteger(value) && value === values[0] + at * stride);
  // 1, 2, 3, … could still be Fibonacci's, but a writer who meant that would show more terms.
  if (values.length < 3 || !isSteady || !Number.isInteger(steps) || steps < values.length) return null;
  const index: Expression = { kind: "symbol", name: "k" };
  const offset = operation("*", literal(String(Math.abs(stride))), index);
  const term = operation(stride > 0 ? "+" : "-", literal(String(values[0])), offset);
  return operation(sign === "+" ? "sum" : "prod", index, literal("0"), literal(String(steps)), term);
}
