import { type Expression, literal, operation } from "../../checks/math/expression";
import { wholeValue } from "../../checks/math/rational";

type Parts = [real: Expression, imaginary: Expression];

const [ZERO, ONE] = ["0", "1"].map(literal);
const HIGHEST_POWER = 4n;
const plus = (a: Expression, b: Expression): Expression =>
  a === ZERO ? b : b === ZERO ? a : operation("+", a, b);
const neg = (a: Expression): Expression => (a === ZERO ? a : operation("neg", a));
const times = (a: Expression, b: Expression): Expression =>
  a === ZERO || b === ZERO ? ZERO : operation("*", a, b);

const product = ([a, b]: Parts, [c, d]: Parts): Parts => [
  plus(times(a, c), neg(times(b, d))),
  plus(times(a, d), times(b, c)),
];

/** The real and imaginary parts of an expression in i, as real expressions; null if we cannot take it apart. */
export function partsOf(expression: Expression): Parts | null {
  if (expression.kind === "symbol" && expression.name === "i") return [ZERO, ONE];
  if (!("operands" in expression)) return [expression, ZERO];
  const operands = expression.operands.map(partsOf);
  if (!operands.every((operand) => operand !== null)) return null;
  if (operands.every(([, imaginary]) => imaginary === ZERO)) return [expression, ZERO];
  const [x, y] = operands;
  switch (expression.name) {
    case "neg":
      return [neg(x[0]), neg(x[1])];
    case "+":
      return [plus(x[0], y[0]), plus(x[1], y[1])];
    case "-":
      return [plus(x[0], neg(y[0])), plus(x[1], neg(y[1]))];
    case "*":
      return product(x, y);
    case "/": {
      const norm = plus(times(y[0], y[0]), times(y[1], y[1]));
      return product(x, [y[0], neg(y[1])]).map((part) => operation("/", part, norm)) as Parts;
    }
    case "^": {
      const [base, exponent] = expression.operands;
      if (base.kind === "symbol" && base.name === "e")
        return product([operation("exp", y[0]), ZERO], [operation("cos", y[1]), operation("sin", y[1])]);
      const power = wholeValue(exponent) ?? 0n;
      return power > 0n && power <= HIGHEST_POWER
        ? Array<Parts>(Number(power)).fill(x).reduce(product)
        : null;
    }
    default:
      return null;
  }
}
