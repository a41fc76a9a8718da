import { type Command, InvalidArgumentError, Option as Flag } from "commander";
import { closeIdleModels } from "../engine/handlers/open-models";
import { perform } from "../engine/perform";
import { parseDevice } from "../models/decoder/devices";
import { DEVICE_CHOICES, type DeviceChoice } from "../models/types";
import type { Input, Operation } from "../operations/operation";
import { flagOf, type Option, type Options, type Values } from "../operations/option";
import { jsonOption } from "./options";
import { tell, withJob } from "./output";
import { addReadOptions, readOptionsOf } from "./read-options";

/** How an operation's outcome looks in a terminal. It sets `process.exitCode` where rows failed. */
export interface Printer<Result, Update, Line> {
  line?(line: Line): unknown;
  update?(update: Update): void;
  result(result: Result): unknown;
  /** Shows how a file was read; on standard error, unless this is given. */
  reading?(summary: string): void;
}

type Flags = Record<string, unknown> & { json?: boolean; device?: DeviceChoice };

/** Gives the function that adds an operation's command to the program. */
export function operationCommand<Table extends Options, Result, Update, Line>(
  operation: Operation<Table, Result, Update, Line>,
  printerFor: (params: Input & Values<Table> & { json: boolean }) => Printer<Result, Update, Line>,
): (program: Command) => void {
  return (program) => {
    const command = program.command(operation.command).description(operation.about);
    for (const [name, help] of Object.entries(operation.files)) command.argument(name, help);
    if (operation.argument) command.argument(`<${operation.argument.name}>`, operation.argument.help);
    command.option(
      "--where <filter>",
      'only the samples that match, as in "correct and not loop"; "misstep query PATH" lists the columns',
    );
    const flagged = Object.entries(operation.options).filter(([name]) => name !== operation.argument?.name);
    const valuesOf = addFlags(command, Object.fromEntries(flagged));
    if (Object.values(operation.options).some((option) => "from" in option && option.from === "model"))
      command.addOption(deviceFlag());
    addReadOptions(command.addOption(jsonOption())).action(async () => {
      const flags = command.opts();
      const json = Boolean(flags.json);
      const input = {
        files: command.args.slice(0, operation.argument ? 1 : undefined),
        ...(operation.argument && { [operation.argument.name]: command.args[1] }),
        read: readOptionsOf(flags),
        where: flags.where,
        isTransient: json && !operation.alwaysStores,
      };
      const params = { ...input, ...(valuesOf(flags) as Values<Table>) };
      const {
        line: onLine,
        update = () => undefined,
        result,
        reading = tell,
      } = printerFor({ ...params, json });
      const readings = new Set<string>();
      const onRead = (summary: string): unknown => readings.add(summary);
      const files = params.files.map((file) => (file === "-" ? { bytes: process.stdin } : file));
      await result(
        await withJob((job) =>
          perform(
            operation,
            { ...params, files },
            { job: { ...job, onRead }, update, onLine, isForPeople: !json },
          ).finally(closeIdleModels),
        ),
      );
      if (!json) for (const summary of readings) reading(summary);
    });
  };
}

export function deviceFlag(): Flag {
  return new Flag("--device <device>", "where a local model runs; cuda:1 is the second GPU")
    .choices(DEVICE_CHOICES)
    .argParser((text) => parseDevice(text) && text)
    .default("auto");
}

/** Gives the function that turns the parsed flags into the options' values. */
export function addFlags(command: Command, options: Options, heading?: string): (flags: Flags) => object {
  const readers = Object.entries(options).map(([name, option]): [string, (flags: Flags) => unknown] => {
    if ("options" in option) return [name, addFlags(command, option.options, `${option.heading}:`)];
    const flag = flagFor(name, option);
    command.addOption(heading ? flag.helpGroup(heading) : flag);
    return [name, (flags) => valueOf(option, flags[flag.attributeName()], flags)];
  });
  return (flags) =>
    Object.fromEntries(
      readers.map(([name, read]) => [name, read(flags)]).filter(([, value]) => value !== undefined),
    );
}

function flagFor(name: string, option: Option<unknown>): Flag {
  const { placeholder, help, usually, choices, isRequired = false } = option;
  const flag = new Flag(
    flagOf(name, option) + (placeholder ? ` <${placeholder}>` : ""),
    usually === undefined ? help : `${help} (default: ${usually})`,
  ).makeOptionMandatory(isRequired);
  if (choices) return flag.choices(choices);
  if (option.isList) return flag.argParser((text, earlier: string[] = []) => [...earlier, text]);
  if (option.from === "commas")
    return flag.argParser((text, earlier: string[] = []) => [
      ...earlier,
      ...text.split(",").map((name) => name.trim().replace(/`/g, "")),
    ]);
  if (option.from !== "number") return flag;
  return flag.argParser((text) => {
    if (text.trim() && option.schema.safeParse(Number(text)).success) return Number(text);
    throw new InvalidArgumentError(`Give ${option.expected}.`);
  });
}

function valueOf(option: Option<unknown>, given: unknown, { device }: Flags): unknown {
  if (option.from !== "model" || given === undefined) return given;
  const request = (model: unknown): object => ({ model, device, apiKey: process.env.MISSTEP_API_KEY });
  return Array.isArray(given) ? given.map(request) : request(given);
}
