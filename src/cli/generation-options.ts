import { type Command, Option } from "commander";
import { JUDGE_STYLES, type JudgeOptions } from "../judge/types";
import { REDUCERS } from "../scoring/types";
import { deviceOption, jsonOption, numberBetween, seedOption, wholeNumber } from "./options";
import { outOption } from "./result-path";

export interface JudgeFlags extends Omit<JudgeOptions, "rubricFile" | "promptFiles"> {
  rubric?: string;
  prompt?: string[];
  imageRoot?: string;
}

/** For a flag that may be given more than once. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Adds the flags that say how a judge is asked, but for those that mean nothing to this command. */
export function addJudgeOptions(command: Command, without: string[] = []): Command {
  const options = [
    new Option("--style <family>", "the prompt and output grammar").choices(JUDGE_STYLES).default("auto"),
    new Option("--rubric <file>", "your own rubric"),
    new Option("--prompt <file>", "your own prompt; one for solutions and one for pairs").argParser(repeated),
    new Option("--votes <n>", "samples for each order of a pair").argParser(wholeNumber(1)),
    new Option("--max-tokens <n>", "the longest reply").argParser(wholeNumber(1)),
    new Option("--thinking-budget <n>", "tokens that a local model may think for").argParser(wholeNumber(0)),
    new Option("--no-steer", "take only a verdict that the judge writes itself"),
    new Option("--fresh", "ask again, even if a reply is cached"),
    new Option("--image-root <folder>", "read no image outside it (default: the file's folder)"),
  ];
  for (const option of options.filter(({ long }) => !without.includes(long!)))
    command.addOption(option.helpGroup("Asking a judge:"));
  return command;
}

export function judgeOptionsOf(flags: JudgeFlags): JudgeOptions {
  return { ...flags, rubricFile: flags.rubric, promptFiles: flags.prompt };
}

/** Adds what the commands that run a generator over a file have in common. */
export function addSamplingOptions(command: Command): Command {
  return command
    .requiredOption("--generator <model>", "a chat model's name or folder, or a server URL")
    .option("--temperature <t>", "for sampling (default: 0.8)", numberBetween(0, 2))
    .option("--max-tokens <n>", "the longest solution (default: 1024)", wholeNumber(1))
    .addOption(seedOption())
    .addOption(deviceOption())
    .addOption(outOption())
    .addOption(jsonOption());
}

export const reducerOption = (): Option =>
  new Option("--reducer <name>", "how step scores become the solution's").choices(REDUCERS).default("min");
