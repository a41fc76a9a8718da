import { type Expression, sizeOf, uses } from "../math/expression";
import type { Equation } from "./equation";
import { isSameSet, isWithin, type Statement } from "./statements";

/** How many of the latest equations a new one is compared with, besides the problem's own. */
const MEMORY = 12;

/** An earlier equation, in the unknowns of a new one, and whether the two share a solution. */
export interface Comparison {
  fact: Statement;
  /** The fact's equation with the known values put in. */
  premise: Equation;
  agrees: boolean | null;
}

/** The equations that a solution has stated so far, and the latest meaning of each name. */
export class Knowledge {
  private readonly facts: Statement[] = [];
  private readonly givens: Statement[] = [];
  private readonly definitions = new Map<string, Statement>();

  add(statement: Statement): void {
    const list = statement.chain.step < 0 ? this.givens : this.facts;
    if (list.unshift(statement) > MEMORY) list.pop();
    if (statement.defines) this.definitions.set(statement.defines.name, statement);
  }

  /** The latest first. */
  get recent(): Statement[] {
    return this.facts.concat(this.givens);
  }

  definitionOf(name: string): Statement | undefined {
    return this.definitions.get(name);
  }

  /** The statement that gives a name a number, provided that no recent one gives it another. */
  soleValueOf(name: string): Statement | undefined {
    const values = this.recent.filter(
      ({ defines, equation }) => defines?.name === name && equation.unknowns.size === 1,
    );
    return values.every(
      ({ equation }) => equation.agreesWith(values[0].equation) && !uses(equation.right, "±"),
    )
      ? values[0]
      : undefined;
  }

  /** The equation with every defined name, other than those to keep, replaced by its meaning. */
  reduce(equation: Equation, keep: ReadonlySet<string> = new Set()): Equation {
    for (let round = 0; round < 3 && sizeOf(equation.left) + sizeOf(equation.right) < 200; round++) {
      const meanings = new Map<string, Expression>();
      for (const name of equation.unknowns) {
        const meaning = keep.has(name) ? undefined : this.definitions.get(name)?.defines?.as;
        if (meaning && sizeOf(meaning) < 60) meanings.set(name, meaning);
      }
      if (meanings.size === 0) break;
      equation = equation.with(meanings);
    }
    return equation;
  }

  /** A quick way to rule out most of the facts that `reduce` could not put in these unknowns. */
  private isReducible({ equation, defines }: Statement, unknowns: ReadonlySet<string>): boolean {
    if (defines && !unknowns.has(defines.name) && this.definitions.get(defines.name)?.equation === equation)
      return false;
    let mayReach = false;
    for (const name of equation.unknowns) {
      const definition = this.definitions.get(name);
      if (!unknowns.has(name) && !definition) return false;
      mayReach ||= unknowns.has(name) || definition!.equation.unknowns.size > 1;
    }
    return mayReach;
  }

  /** Compares an equation with each earlier one that can be put in its unknowns, until one agrees. */
  compare(equation: Equation): Comparison[] {
    const { unknowns } = equation;
    const comparisons: Comparison[] = [];
    for (const fact of this.recent) {
      const isNarrower = isWithin(fact.equation.unknowns, unknowns);
      if (!isNarrower && !this.isReducible(fact, unknowns)) continue;
      const premise = isNarrower ? fact.equation : this.reduce(fact.equation, unknowns);
      if (isSameSet(premise.unknowns, unknowns) && !premise.isIdentity) {
        comparisons.push({ fact, premise, agrees: equation.agreesWith(premise) });
      } else if (isNarrower && equation.holdsGiven(premise))
        comparisons.push({ fact, premise, agrees: true });
      if (comparisons.at(-1)?.agrees) break;
    }
    return comparisons;
  }
}
