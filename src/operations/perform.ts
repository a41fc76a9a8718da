import { trimCacheIfDue } from "../support/cache";
import { type Source, withPaths } from "./inputs";
import { checkOptions, type Input, type OpenModels, type Operation, type Run } from "./operation";
import type { Options, Values } from "./option";
import { selectionOf } from "./where";

export type Given<Table extends Options> = Omit<Input, "files"> & { files: Source[] } & Values<Table>;

/** Checks an operation's options, gives each of its inputs a path, and applies `where`. */
export async function withParams<Table extends Options, Result>(
  operation: Pick<Operation<Table, Result>, "options" | "filtersItself" | "isAboutProblems">,
  given: Given<Table>,
  job: Run<never, never>["job"],
  use: (params: Input & Values<Table>) => Promise<Result>,
): Promise<Result> {
  checkOptions(operation.options, given);
  // Nothing can be stored beside what has no path.
  const isTransient = given.isTransient || given.files.some((file) => typeof file !== "string");
  return withPaths(given.files, async (files) => {
    const params = { ...given, files, isTransient } as Input & Values<Table>;
    const { where } = params;
    if (where !== undefined && !operation.filtersItself) {
      const only = await selectionOf({ ...params, where }, operation.isAboutProblems ?? false, job);
      params.read = { ...params.read, only };
    }
    return use(params).finally(() => trimCacheIfDue().catch(() => undefined));
  });
}

const refuse = (): never => {
  throw new Error("This operation needs a model, and so must go through engine/perform.");
};
const NO_MODELS: OpenModels = { scorer: refuse, language: refuse, judge: refuse };

/** Runs an operation that only reads files, without loading any code for models. */
export function performWithoutModels<Table extends Options, Result, Update, Line>(
  operation: Operation<Table, Result, Update, Line>,
  given: Given<Table>,
  run: Pick<Run<Update, Line>, "job" | "onLine">,
): Promise<Result> {
  return withParams(operation, given, run.job, (params) =>
    operation.run(params, { ...run, open: NO_MODELS, update: () => undefined }),
  );
}
