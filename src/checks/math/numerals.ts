import { type Expression, literal, operation } from "./expression";

const MAX_DIGITS = 300;

/** A number token's value; a repeating decimal, "0.1(6)", becomes a fraction. Null if it is absurdly long. */
export function numeral(digits: string): Expression | null {
  if (digits.length > MAX_DIGITS) return null;
  if (!digits.endsWith(")")) return /^\d*\.?\d+$/.test(digits) ? literal(digits) : null;
  const [, whole, fixed, repeating] = /^(\d*)\.(\d*)\((\d+)\)$/.exec(digits) ?? [];
  if (!repeating) return null;
  const numerator = BigInt(whole + fixed + repeating) - BigInt(whole + fixed);
  return operation(
    "/",
    literal(String(numerator)),
    literal("9".repeat(repeating.length) + "0".repeat(fixed.length)),
  );
}

/** 1011₂; null if the digits are not those of the base. */
export function inBase(digits: string, base: Expression): Expression | null {
  const radix = base.kind === "number" ? base.value : NaN;
  const isValid = radix >= 2 && radix <= 36 && [...digits].every((digit) => Number(digit) < radix);
  return isValid ? operation("base", literal(digits), base) : null;
}
