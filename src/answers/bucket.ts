import { evaluate } from "../checks/math/evaluate";
import { type Expression, operation } from "../checks/math/expression";
import { finalOf } from "./compare/equal";
import { pointsFor, variablesOf } from "./compare/expressions";
import { MAX_LENGTH, readAnswer } from "./read/forms";
import { normalised } from "./read/normalise";
import type { Answer } from "./read/tokens";
import { withoutUnit } from "./read/wording";

/** A key that equal answers nearly always share and unequal ones seldom do, so that few need comparing. */
export function answerBucket(answer: string): string {
  if (answer.length > MAX_LENGTH) return answer;
  const read = readAnswer(withoutUnit(normalised(finalOf(answer))));
  return read ? bucketOf(read) : "";
}

function bucketOf(answer: Answer): string {
  if (answer.form === "text") return answer.text;
  if (answer.form === "collection") return answer.items.map(bucketOf).sort().join();
  if (answer.form === "value") return valuesOf(answer.value)[0].toPrecision(10);
  // A relation says the same when it is scaled.
  const [first, second] = valuesOf(operation("-", ...answer.sides));
  return (first / second).toPrecision(8);
}

const valuesOf = (expression: Expression): number[] =>
  pointsFor(variablesOf(expression), [1.37, 7.83]).map((point) =>
    evaluate(expression, new Map(point).set("e", Math.E)),
  );
