import { evaluate } from "../math/evaluate";
import { show } from "../math/show";
import { REARRANGES, TURNS } from "../words/cues";
import type { Worksheet } from "../worksheet";
import { areNeighbours, claimOf, isSameSet, type Statement, statementsOf, wordsBetween } from "./statements";

const TRIED = Array.from({ length: 7 }, (_, at) => at - 3);

const shown = ({ equation, sign }: Statement): string =>
  `${show(equation.left)} ${sign} ${show(equation.right)}`;

function holdsAt({ equation, sign }: Statement, values: Map<string, number>): boolean | null {
  const gap = evaluate(equation.left, values) - evaluate(equation.right, values);
  if (!Number.isFinite(gap) || Math.abs(gap) < 1e-9) return null;
  return gap < 0 === (sign === "<" || sign === "≤");
}

/** Checks that an inequality in one unknown, said to be the one before it rearranged, allows the same whole numbers. */
export function checkInequalities(sheet: Worksheet): void {
  const statements = statementsOf(sheet, ["<", ">", "≤", "≥"]);
  statements.forEach((statement, at) => {
    const { equation, chain } = statement;
    sheet.tally(chain.step, "inequalities");
    const previous = statements[at - 1] as Statement | undefined;
    if (
      !previous ||
      chain.step < 0 ||
      equation.unknowns.size !== 1 ||
      !isSameSet(equation.unknowns, previous.equation.unknowns)
    )
      return;
    if (
      chain.signs.length > 1 ||
      previous.chain.signs.length > 1 ||
      !areNeighbours(sheet, previous, statement)
    )
      return;
    const [name] = equation.unknowns;
    const differsFrom = (other: Statement): number | undefined => {
      const edges = [...equation.solutions, ...other.equation.solutions].map((point) =>
        Math.round(point.get(name)!),
      );
      // Unknowns are often positive without a word said, so a difference counts only where both can be.
      const tried = edges
        .flatMap((edge) => TRIED.map((offset) => edge + offset))
        .filter((x) => x > 0 || edges.every((edge) => edge < 0));
      return tried.find((x) => {
        const values = new Map([[name, x]]);
        return holdsAt(other, values) === true && holdsAt(statement, values) === false;
      });
    };
    const witness = differsFrom(previous);
    if (witness === undefined)
      return void (equation.agreesWith(previous.equation) && sheet.verify(chain.step, "derived"));
    const words = wordsBetween(sheet, previous, statement);
    const hasOtherSource = statements
      .slice(Math.max(0, at - 8), at - 1)
      .some(
        (other) =>
          isSameSet(other.equation.unknowns, equation.unknowns) &&
          equation.agreesWith(other.equation) &&
          differsFrom(other) === undefined,
      );
    const isOnePiece =
      previous.equation.solutions.length === 1 &&
      equation.solutions.length === 1 &&
      !/\/\(?[a-z]/.test(shown(previous));
    if (
      hasOtherSource ||
      !isOnePiece ||
      TURNS.test(words) ||
      !REARRANGES.test(words) ||
      /\b(?:and|or)\W*$/.test(previous.chain.lead)
    )
      return;
    const message = `${shown(statement)} does not follow from ${shown(previous)}: ${name} = ${witness} satisfies that inequality but not this one`;
    sheet.challenge({ ...claimOf(statement, "inequality", message, [previous]), isInference: true });
  });
}
