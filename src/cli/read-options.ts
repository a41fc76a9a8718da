import { type Command, Option } from "commander";
import { MAPPED_FIELDS, type MappedField, type ReadOptions } from "../datasets/types";
import { SPLIT_MODES } from "../solution/types";

const FIELD_HELP: Record<MappedField, string> = {
  prompt: "the problem, as a path such as data.turns[0].text",
  query: "more of the problem, added on a new line",
  system: "the system prompt",
  response: "the solution: text, a list of steps, or messages",
  rejected: "the worse response, which makes each row a pair",
  labels: "a list with one label for each step",
  answer: "the gold answer",
  id: "the row's id",
};

export type ReadFlags = Partial<Record<`${MappedField}Key`, string>> &
  Pick<ReadOptions, "splitBy" | "encoding" | "zeroLabel">;

/** Adds the flags that say how to read a file whose shape is not detected. */
export function addReadOptions(command: Command): Command {
  const options = [
    ...MAPPED_FIELDS.map((field) => new Option(`--${field}-key <path>`, FIELD_HELP[field])),
    new Option("--split-by <mode>", "how to cut text into steps").choices(SPLIT_MODES),
    new Option("--zero-label <meaning>", "what 0 means in a list of labels").choices(["wrong", "neutral"]),
    new Option("--encoding <name>", "for text that is not UTF-8, UTF-16 or Windows-1252"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading the file:"));
  return command;
}

export function readOptionsOf(flags: ReadFlags): ReadOptions {
  const mapping = Object.fromEntries(MAPPED_FIELDS.map((field) => [field, flags[`${field}Key`]]));
  return { mapping, splitBy: flags.splitBy, encoding: flags.encoding, zeroLabel: flags.zeroLabel };
}
