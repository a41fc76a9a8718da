import type { ModelRequest } from "../models/types";

/** One option of an operation: how it is typed as a flag, and what it may be. */
export interface Option<Value> {
  help: string;
  /** Such as `--votes <n>`; without the value for a switch. Unless a name is given, it is the option's in dashes. */
  flag?: string;
  placeholder?: string;
  /** What a value must be, to follow "Give". */
  expected?: string;
  choices?: readonly string[];
  fits?(value: Value): boolean;
  /** How the text of a flag becomes a value. A model's name becomes a request, with the device and the key. */
  from?: "number" | "model";
  isList?: true;
  isRequired?: true;
  /** For the help text only: the code that does the work has the default itself. */
  usually?: string | number;
  /** Options that cannot be given with this one. */
  conflicts?: string[];
}

/** Options that belong together. They are one value for the operation, and one heading in the help. */
export interface Group<Table extends Options> {
  heading: string;
  options: Table;
}

export interface Options {
  [name: string]: Option<never> | Group<Options>;
}

type ValueOf<Spec> =
  Spec extends Group<infer Table> ? Values<Table> : Spec extends Option<infer Value> ? Value : never;
type RequiredIn<Table> = {
  [Name in keyof Table]: Table[Name] extends { isRequired: true } ? Name : never;
}[keyof Table];

export type Values<Table> = { [Name in keyof Table]?: ValueOf<Table[Name]> } & {
  [Name in RequiredIn<Table>]: ValueOf<Table[Name]>;
};

type More = Pick<Option<never>, "flag" | "usually" | "conflicts">;

export const toggle = (help: string, more?: More): Option<boolean> => ({ help, ...more });

export const text = (placeholder: string, help: string, more?: More): Option<string> => ({
  placeholder,
  help,
  ...more,
});

export const model = (help: string, more?: More): Option<ModelRequest> => ({
  placeholder: "model",
  help,
  from: "model",
  ...more,
});

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
  more?: More,
): Option<Choice> {
  const fits = (value: Choice): boolean => choices.includes(value);
  return { placeholder: "name", help, choices, fits, expected: `one of ${choices.join(", ")}`, ...more };
}

export function wholeNumber(least: number, help: string, more?: More): Option<number> {
  const fits = (value: number): boolean => Number.isInteger(value) && value >= least;
  return {
    placeholder: "n",
    help,
    from: "number",
    fits,
    expected: `a whole number, ${least} or more`,
    ...more,
  };
}

export function numberBetween(least: number, most: number, help: string, more?: More): Option<number> {
  const fits = (value: number): boolean => value >= least && value <= most;
  return {
    placeholder: "number",
    help,
    from: "number",
    fits,
    expected: `a number from ${least} to ${most}`,
    ...more,
  };
}

/** Its flag may be given more than once. */
export function list<Value>({ fits, ...option }: Option<Value>): Option<Value[]> {
  return { ...option, isList: true, fits: (values) => values.every((value) => fits?.(value) ?? true) };
}

export function required<Value>(option: Option<Value>): Option<Value> & { isRequired: true } {
  return { ...option, isRequired: true };
}

export function flagOf(name: string, { flag }: Option<never>): string {
  return flag ?? `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
