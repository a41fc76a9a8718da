import * as z from "zod/mini";
import type { ModelRequest } from "../models/types";

/** One option of an operation: how it is typed as a flag, and what it may be. */
export interface Option<Value> {
  help: string;
  /** Checks a value, whether it comes from a flag, a setting, another extension or the library. */
  schema: z.ZodMiniType<Value>;
  /** What the schema asks for, to follow "Give". */
  expected: string;
  /** Such as `--votes <n>`; without the value for a switch. Unless a name is given, it is the option's in dashes. */
  flag?: string;
  placeholder?: string;
  choices?: readonly string[];
  /** How the text of a flag becomes a value. A model's name becomes a request, with the device and the key. */
  from?: "number" | "model" | "commas";
  isList?: true;
  isRequired?: true;
  /** For the help text only: the code that does the work has the default itself. */
  usually?: string | number;
  /** Options that cannot be given with this one. */
  conflicts?: string[];
}

/** Options that belong together. They are one value for the operation, and one heading in the help. */
export interface OptionGroup<Table extends Options> {
  heading: string;
  options: Table;
}

export interface Options {
  [name: string]: Option<unknown> | OptionGroup<Options>;
}

type ValueOf<Spec> =
  Spec extends OptionGroup<infer Table> ? Values<Table> : Spec extends Option<infer Value> ? Value : never;
type RequiredIn<Table> = {
  [Name in keyof Table]: Table[Name] extends { isRequired: true } ? Name : never;
}[keyof Table];

export type Values<Table> = { [Name in keyof Table]?: ValueOf<Table[Name]> } & {
  [Name in RequiredIn<Table>]: ValueOf<Table[Name]>;
};

type More = Pick<Option<unknown>, "flag" | "usually" | "conflicts">;

export function toggle(help: string, more?: More): Option<boolean> {
  return { help, schema: z.boolean(), expected: "true or false", ...more };
}

export function text(placeholder: string, help: string, more?: More): Option<string> {
  return { placeholder, help, schema: z.string(), expected: "text", ...more };
}

/** As a flag, they have commas between them. */
export function names(placeholder: string, help: string, more?: More): Option<string[]> {
  const schema = z.array(z.string().check(z.minLength(1))).check(z.minLength(1));
  return { placeholder, help, schema, expected: "one or more names", from: "commas", ...more };
}

export function model(help: string, more?: More): Option<ModelRequest> {
  const schema: z.ZodMiniType<ModelRequest> = z.looseObject({ model: z.string() });
  return {
    placeholder: "model",
    help,
    schema,
    expected: "a model's name, folder or URL",
    from: "model",
    ...more,
  };
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
  more?: More,
): Option<Choice> {
  const expected = `one of ${choices.join(", ")}`;
  return { placeholder: "name", help, choices, schema: z.literal(choices), expected, ...more };
}

export function wholeNumber(least: number, help: string, more?: More): Option<number> {
  const schema = z.int().check(z.minimum(least));
  return {
    placeholder: "n",
    help,
    from: "number",
    schema,
    expected: `a whole number, ${least} or more`,
    ...more,
  };
}

export function numberBetween(least: number, most: number, help: string, more?: More): Option<number> {
  const schema = z.number().check(z.minimum(least), z.maximum(most));
  return {
    placeholder: "number",
    help,
    from: "number",
    schema,
    expected: `a number from ${least} to ${most}`,
    ...more,
  };
}

/** Its flag may be given more than once. */
export function list<Value>(option: Option<Value>): Option<Value[]> {
  return { ...option, isList: true, schema: z.array(option.schema) };
}

export function required<Value>(option: Option<Value>): Option<Value> & { isRequired: true } {
  return { ...option, isRequired: true };
}

export function flagOf(name: string, { flag }: Option<unknown>): string {
  return flag ?? `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
