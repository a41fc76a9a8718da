import { InputError } from "../support/errors";
import { naturalOrder } from "../support/natural-order";
import type { Catalogue } from "./catalogue";
import { type Comparator, type Condition, type Operand, parseCondition, type Test } from "./expression";
import type { SampleTable } from "./table";
import type { Column, SampleColumn, Value } from "./types";

/** Null is unknown: it matches nothing, and neither does its negation. */
type Truth = boolean | null;

export interface Filter {
  /** What must be filled before it can be applied to every sample. */
  columns: string[];
  /** The test for a sample's index. Samples that one of its columns has not reached yet do not match. */
  over(table: Filled): (index: number) => boolean;
}

type Filled = Pick<SampleTable, "size" | "values">;
type Bound = (table: Filled) => (index: number) => Truth;

/** Throws an InputError that names the fault: bad syntax, an unknown column, or a comparison that cannot hold. */
export function parseFilter(text: string, catalogue: Catalogue): Filter {
  const columns = new Set<string>();

  function bind(condition: Condition): Bound {
    if ("not" in condition) {
      const inner = bind(condition.not);
      return (table) => {
        const test = inner(table);
        return (index) => {
          const truth = test(index);
          return truth === null ? null : !truth;
        };
      };
    }
    if ("left" in condition) return bindTest(condition);
    const [parts, decisive] =
      "all" in condition ? [condition.all.map(bind), false] : [condition.any.map(bind), true];
    return (table) => {
      const tests = parts.map((part) => part(table));
      return (index) => {
        let result: Truth = !decisive;
        for (const test of tests) {
          const truth = test(index);
          if (truth === decisive) return decisive;
          if (truth === null) result = null;
        }
        return result;
      };
    };
  }

  function bindTest(test: Test): Bound {
    const operands = [test.left, test.comparator ? test.right : { value: true }];
    const read = operands.map((operand) => ("column" in operand ? catalogue.get(operand.column) : undefined));
    checkTypes(test, read);
    const holds = comparison(test);
    const constants = operands.map((operand) => ("value" in operand ? operand.value : null));
    if (read.some((column) => column?.isLong) && read.every((column) => !column || "of" in column)) {
      const { name } = catalogue.add(streamed(test, read as (SampleColumn | undefined)[], constants, holds));
      columns.add(name);
      return (table) => {
        const values = table.values(name);
        return (index) => values.get(index) as Truth;
      };
    }
    for (const column of read) if (column) columns.add(column.name);
    return (table) => {
      const [left, right] = read.map((column) => column && table.values(column.name));
      const [a, b] = constants;
      return (index) => holds(left ? left.get(index) : a, right ? right.get(index) : b);
    };
  }

  const bound = bind(parseCondition(text));
  return {
    columns: [...columns],
    over(table) {
      const test = bound(table);
      const reached = Math.min(table.size, ...[...columns].map((name) => table.values(name).length));
      return (index) => index < reached && test(index) === true;
    },
  };
}

/** A test on whole texts is a column of its own, so that the texts are never held. */
function streamed(
  test: Test,
  read: (SampleColumn | undefined)[],
  constants: Value[],
  holds: (a: Value, b: Value) => Truth,
): SampleColumn {
  const [left, right] = read;
  return {
    name: JSON.stringify(test),
    type: "boolean",
    about: "Part of a filter",
    source: read.some((column) => column?.source === "labels") ? "labels" : "derived",
    aggregate: "any",
    isInternal: true,
    of: (sample, context) =>
      holds(left ? left.of(sample, context) : constants[0], right ? right.of(sample, context) : constants[1]),
  };
}

const isNull = (operand: Operand): boolean => "value" in operand && operand.value === null;
const isMissing = (value: Value): boolean => value === null || value !== value;

function comparison(test: Test): (a: Value, b: Value) => Truth {
  if (!test.comparator) return (value) => (isMissing(value) ? null : value === true || value === 1);
  const { left, comparator, right } = test;
  if (isNull(left) || isNull(right)) {
    if (comparator !== "==" && comparator !== "!=") return () => null;
    return (a, b) => (isMissing(a) && isMissing(b)) === (comparator === "==");
  }
  if (comparator === "contains")
    return (a, b) =>
      isMissing(a) || isMissing(b) ? null : String(a).toLowerCase().includes(String(b).toLowerCase());
  const holds = HOLDS[comparator];
  if (comparator === "==" || comparator === "!=")
    return (a, b) => {
      if (isMissing(a) || isMissing(b)) return null;
      return (a === b || (typeof a !== typeof b && asNumber(a) === asNumber(b))) === (comparator === "==");
    };
  return (a, b) => {
    if (typeof a === "string" && typeof b === "string") return holds(naturalOrder(a, b), 0);
    const [x, y] = [asNumber(a), asNumber(b)];
    return x !== x || y !== y ? null : holds(x, y);
  };
}

const HOLDS: Record<Exclude<Comparator, "contains">, (a: number, b: number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** An answer or an id is text, and users compare it with a bare number. */
function asNumber(value: Value): number {
  if (typeof value === "number") return value;
  return value === null || (typeof value === "string" && !value.trim()) ? NaN : Number(value);
}

function checkTypes(test: Test, [left, right]: (Column | undefined)[]): void {
  // A field that the first rows lack has no known type.
  const typed = (column?: Column): Column | undefined => (column?.isInternal ? undefined : column);
  if (!test.comparator) {
    const column = typed(left);
    if (column && column.type !== "boolean") {
      const example = column.type === "number" ? "> 0" : 'contains "text"';
      throw new InputError(
        `"${column.name}" is not true or false. Compare it, as in: ${column.name} ${example}`,
      );
    }
    if ("value" in test.left && typeof test.left.value !== "boolean")
      throw new InputError(
        `A filter needs a column, as in: text contains ${JSON.stringify(String(test.left.value))}`,
      );
    return;
  }
  const [column, other] = left ? [typed(left), test.right] : [typed(right), test.left];
  const value = "value" in other ? other.value : null;
  const isWord = typeof value === "string" && Number.isNaN(asNumber(value)) && test.comparator !== "contains";
  // A file's field may mix text with numbers.
  if (!column || !isWord || column.type === "text" || column.name.startsWith("fields.")) return;
  const wanted = column.type === "number" ? "a number" : "true or false, without quotes";
  throw new InputError(`"${column.name}" cannot be compared with "${value}". Compare it with ${wanted}.`);
}
