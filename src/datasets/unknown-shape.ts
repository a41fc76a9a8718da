import { InputError } from "../support/errors";
import type { MappedField, ReadingChoice, ReadOptions } from "./types";

/** The rows parse, but the user has to say how they are to be read. `choices` are the plausible answers. */
export class UnknownShapeError extends InputError {
  override name = "UnknownShapeError";

  constructor(
    readonly question: string,
    readonly choices: ReadingChoice[] = [],
    path?: string,
  ) {
    const flags = choices.map(({ options }) => flagsOf(options));
    const width = Math.max(...flags.map((flag) => flag.length));
    const lines = choices.map(({ title }, at) => `\n  ${flags[at].padEnd(width)}  ${title}`);
    super(`${path ? `${path}: ` : ""}${question}${lines.join("")}`);
  }

  about(path: string): UnknownShapeError {
    return new UnknownShapeError(this.question, this.choices, path);
  }
}

export function flagOf(field: MappedField): string {
  return `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}-key`;
}

/** The flags that give these options, as a shell takes them. */
function flagsOf({ mapping = {}, rowsKey, requests, firstErrorBase }: ReadOptions): string {
  const quoted = (text: string): string =>
    /^[\p{L}\d_.,/-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  return [
    rowsKey && `--rows-key ${quoted(rowsKey)}`,
    requests && `--requests ${quoted(requests)}`,
    ...Object.entries(mapping).map(
      ([field, path]) => path && `${flagOf(field as MappedField)} ${quoted(path)}`,
    ),
    firstErrorBase !== undefined && `--first-error-base ${firstErrorBase}`,
  ]
    .filter(Boolean)
    .join(" ");
}
