import type { ReadOptions } from "../datasets/types";
import type { Judge } from "../judge/judge";
import type { JudgeOptions } from "../judge/types";
import type { LanguageModel, ModelRequest } from "../models/types";
import type { Scorer } from "../scoring/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { flagOf, type Option, type Options, type Values } from "./option";

/** Opens models, and keeps them open until the operation ends. */
export interface OpenModels {
  /** The built-in model, unless another is asked for. */
  scorer(request: ModelRequest | undefined): Promise<Scorer>;
  language(request: ModelRequest): Promise<LanguageModel>;
  judge(request: ModelRequest, options: JudgeOptions | undefined): Promise<Judge>;
}

export interface Run<Update, Line> {
  open: OpenModels;
  job: Job;
  /** Something to show while it runs, such as a growing tree. */
  update(value: Update): void;
  /** Each row's result, for a terminal. The editor reads them from the result file. */
  onLine?(line: Line): unknown;
  /** The lines are shown to a person as text, and not given to a program. */
  isForPeople?: boolean;
}

/** What every operation is given besides its options. */
export interface Input {
  files: string[];
  /** `byFile` is by path, where several files are read and each has its own fields. */
  read?: ReadOptions & { byFile?: Record<string, ReadOptions> };
  /** A filter over columns: the operation works on the samples that match. */
  where?: string;
  /** Stores no results, unless `out` names a place for them. */
  isTransient?: boolean;
}

/** A long piece of work on files. This one declaration gives its CLI command, its checks and its engine call. */
export interface Operation<Table extends Options, Result, Update = never, Line = never> {
  /** As typed after `misstep`. */
  command: string;
  about: string;
  /** The command's arguments, such as `<file>`, with their help. */
  files: Record<string, string>;
  options: Table;
  /** An option that is typed after the one file, and not as a flag. */
  argument?: { name: string; help: string };
  /** Its stored results are a column, so `--json` stores them too. */
  alwaysStores?: true;
  /** It applies `where` itself. */
  filtersItself?: true;
  /** It reads only each row's problem, so `where` keeps a row if any of its samples matches. */
  isAboutProblems?: true;
  run(params: Input & Values<Table>, run: Run<Update, Line>): Promise<Result>;
}

export function operation<Table extends Options, Result, Update = never, Line = never>(
  declaration: Operation<Table, Result, Update, Line>,
): Operation<Table, Result, Update, Line> {
  return declaration;
}

/** Throws for a value that its option does not allow, whether it came from a flag, a setting or another extension. */
export function checkOptions(options: Options, values: Record<string, unknown>): void {
  for (const [name, option] of Object.entries(options)) {
    const value = values[name];
    if ("options" in option) checkOptions(option.options, (value ?? {}) as Record<string, unknown>);
    else if (value == null) {
      if (option.isRequired) throw new InputError(`${flagOf(name, option)} is needed: ${option.help}.`);
    } else {
      if (!option.schema.safeParse(value).success)
        throw new InputError(
          `${flagOf(name, option)} cannot be ${JSON.stringify(value)}. Give ${option.expected}.`,
        );
      const other = option.conflicts?.find((each) => values[each] != null);
      if (other)
        throw new InputError(
          `${flagOf(name, option)} cannot be used with ${flagOf(other, options[other] as Option<unknown>)}.`,
        );
    }
  }
}
