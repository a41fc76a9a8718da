import { type Command, InvalidArgumentError, Option } from "commander";
import { MAPPED_FIELDS, type MappedField, NO_FIELD, type ReadOptions } from "../datasets/types";
import { flagOf } from "../datasets/unknown-shape";
import { SPLIT_MODES } from "../solution/types";

const FIELD_HELP: Record<MappedField, string> = {
  prompt: "the problem, as a path such as data.turns[0].text",
  query: "more of the problem, added on a new line",
  system: "the system prompt",
  response: "the solution: text, a list of steps, or messages",
  samples: "a list of whole solutions, or several fields with commas between",
  reasoning: "the thinking before the solution",
  rejected: "the worse response, which makes each row a pair",
  labels: "a list with one label for each step",
  firstError: "the number of the first wrong step",
  answer: `the gold answer; as for any of these, "${NO_FIELD}" stops the guess`,
  correct: "the file's verdict on the final answer",
  id: "the row's id",
};

export type ReadFlags = Partial<Record<`${MappedField}Key`, string>> &
  Pick<
    ReadOptions,
    | "trueLabel"
    | "tokenLimit"
    | "characterLimit"
    | "rowsKey"
    | "requests"
    | "splitBy"
    | "encoding"
    | "zeroLabel"
    | "turns"
    | "rewardKey"
    | "advantageKey"
  > & {
    firstErrorBase?: string;
  };

function limit(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number above 0.");
}

/** Adds the flags that overrule how a file would be read. */
export function addReadOptions(command: Command): Command {
  const options = [
    new Option("--rows-key <path>", "where the rows are, such as results.*.examples; or a workbook's sheet"),
    ...MAPPED_FIELDS.map((field) => new Option(`${flagOf(field)} <path>`, FIELD_HELP[field])),
    new Option("--reward-key <path>", "the total reward, or its terms with commas between"),
    new Option("--advantage-key <path>", "the advantage"),
    new Option("--first-error-base <n>", "the number that the file gives the first step").choices(["0", "1"]),
    new Option("--requests <file>", "the input of the batch whose output is read"),
    new Option("--split-by <mode>", "how to cut text into steps").choices(SPLIT_MODES),
    new Option("--turns", "in a chat without tools, make each turn of the assistant a step"),
    new Option("--zero-label <meaning>", "what 0 means in a list of labels").choices(["wrong", "neutral"]),
    new Option("--true-label <meaning>", "what true or 1 means in a list of labels").choices([
      "good",
      "wrong",
    ]),
    new Option(
      "--token-limit <n>",
      "with no stop reason, a reply of this many tokens was truncated",
    ).argParser(limit),
    new Option("--character-limit <n>", "the same, in characters").argParser(limit),
    new Option("--encoding <name>", "for text that is not UTF-8, UTF-16 or Windows-1252"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading the file:"));
  return command;
}

export function readOptionsOf(flags: ReadFlags): ReadOptions {
  const { rowsKey, requests, splitBy, encoding, zeroLabel, turns, rewardKey, advantageKey } = flags;
  const mapping = Object.fromEntries(MAPPED_FIELDS.map((field) => [field, flags[`${field}Key`]]));
  const firstErrorBase =
    flags.firstErrorBase === undefined ? undefined : flags.firstErrorBase === "1" ? 1 : 0;
  return {
    mapping,
    rowsKey,
    requests,
    firstErrorBase,
    splitBy,
    encoding,
    zeroLabel,
    turns,
    rewardKey,
    advantageKey,
    trueLabel: flags.trueLabel,
    tokenLimit: flags.tokenLimit,
    characterLimit: flags.characterLimit,
  };
}
