import { nearlyEqual } from "../../math/evaluate";
import { uses, withoutDegrees } from "../../math/expression";
import { agreesRounded } from "../../numbers/rounding";
import { onNumbers, type Rule, tex } from "../rule";

/** One side may leave out the degree sign. */
export const degreesLeftOut: Rule = {
  name: "degrees-left-out",
  applies: onNumbers(
    ({ left, right }) =>
      uses(left.expression, "°") !== uses(right.expression, "°") &&
      agreesRounded(withoutDegrees(left.expression), withoutDegrees(right.expression), false),
  ),
  valid: [tex`$180^\circ - 50^\circ = 130$`],
  invalid: [tex`$180^\circ - 50^\circ = 120$`],
};

/** An angle may go from radians to degrees, or lose a whole turn. */
export const angles: Rule = {
  name: "angles",
  applies: onNumbers(({ left, right }) => {
    const hasDegrees = [left, right].every(({ expression }) => uses(expression, "°"));
    if (hasDegrees)
      return (
        nearlyEqual(Math.cos(left.value - right.value), 1, 1e-12) && Math.abs(left.value - right.value) > 1
      );
    const isRadians =
      uses(left.expression, "arcsin", "arccos", "arctan") || left.tokens.some(({ text }) => text === "π");
    return isRadians && nearlyEqual((left.value * 180) / Math.PI, right.value, 0.005);
  }),
  valid: [tex`$\arctan(1) = 45$`, tex`$\frac{\pi}{3} = 60$ degrees`, tex`$350^\circ + 20^\circ = 10^\circ$`],
  invalid: [tex`$\arctan(1) = 40$`],
};
