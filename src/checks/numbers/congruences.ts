import { type Expression, uses } from "../math/expression";
import { residue, wholeValue } from "../math/rational";
import { show } from "../math/show";
import { type Link, spanOf } from "../text/links";
import type { Worksheet } from "../worksheet";

/** The modulus that a link is meant in. One at the end of a chain stands for all of it. */
export function modulusOf({ left, right, sign, chain, position }: Link): Expression | null {
  const stated = chain.sides.slice(position).find((side) => side?.modulus)?.modulus;
  if (stated) return stated;
  const last = chain.sides.at(-1)?.expression;
  const isTrailing =
    last?.kind === "operation" &&
    last.name === "mod" &&
    (sign === "≡" || !uses(left.expression, "mod") || uses(right.expression, "mod"));
  return isTrailing ? last.operands[1] : null;
}

export function checkCongruence(sheet: Worksheet, link: Link, modulusExpression: Expression): void {
  const modulus = wholeValue(modulusExpression);
  if (!modulus || modulus < 2n || !["=", "≡", "is"].includes(link.sign)) return;
  const [left, right] = [link.left, link.right].map(({ expression }) =>
    expression.kind === "operation" && expression.name === "mod" ? expression.operands[0] : expression,
  );
  if (uses(left, "/", "mod") || uses(right, "/", "mod")) return;
  const [a, b] = [residue(left, modulus), residue(right, modulus)];
  if (a === null || b === null) return;
  if (a === b) return sheet.verify(link.chain.step);
  const stated =
    right.kind === "number" && right.digits === String(b) ? String(b) : `${b} as ${show(right)} does`;
  const finding = {
    kind: "remainder",
    message: `${show(left)} leaves ${a} when divided by ${modulus}, not ${stated}`,
    span: spanOf(link),
    ...(link.right.tokens.length === 1 && {
      fix: { span: { start: link.right.start, end: link.right.end }, text: String(a) },
    }),
  };
  sheet.challenge({ step: link.chain.step, lead: link.chain.lead, finding, link });
}
