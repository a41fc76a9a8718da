import { prepareJudge } from "../judge/judge";
import { forJudging } from "../judge/for-judging";
import { withoutRole } from "../models/names";
import type { ModelRequest } from "../models/types";
import { type Source, withPaths } from "../operations/inputs";
import { checkOptions, type Input, type OpenModels, type Operation, type Run } from "../operations/operation";
import type { Options, Values } from "../operations/option";
import { selectionOf } from "../operations/where";
import { trimCacheIfDue } from "../support/cache";
import { patient } from "../support/throttle";
import { languageModels, scorers } from "./handlers/open-models";
import type { ModelPool } from "./model-pool";

/** Runs an operation, in the engine, the CLI or the library. */
export async function perform<Table extends Options, Result, Update, Line>(
  operation: Operation<Table, Result, Update, Line>,
  given: Omit<Input, "files"> & { files: Source[] } & Values<Table>,
  run: Omit<Run<Update, Line>, "open">,
): Promise<Result> {
  checkOptions(operation.options, given);
  // Nothing can be stored beside what has no path.
  const isTransient = given.isTransient || given.files.some((file) => typeof file !== "string");
  return withPaths(given.files, async (files) => {
    const params = { ...given, files, isTransient } as Input & Values<Table>;
    const { where } = params;
    if (where !== undefined && !operation.filtersItself) {
      const only = await selectionOf({ ...params, where }, operation.isAboutProblems ?? false, run.job);
      params.read = { ...params.read, only };
    }
    return withModels(operation, params, run);
  });
}

async function withModels<Table extends Options, Result, Update, Line>(
  operation: Operation<Table, Result, Update, Line>,
  params: Input & Values<Table>,
  run: Omit<Run<Update, Line>, "open">,
): Promise<Result> {
  const uses: Promise<unknown>[] = [];
  let finish!: () => void;
  const finished = new Promise<void>((resolve) => (finish = resolve));
  const hold = <Model extends { dispose(): Promise<void> }>(
    pool: Pick<ModelPool<Model>, "use">,
    request: ModelRequest,
  ): Promise<Model> =>
    new Promise((resolve, reject) =>
      uses.push(pool.use(request, run.job, (model) => (resolve(model), finished)).catch(reject)),
    );
  const open: OpenModels = {
    scorer: (request = { model: "builtin" }) => hold(scorers, forJudging(request, params)),
    language: (request) => hold(languageModels, { ...request, model: withoutRole(request.model) }),
    judge: async (request, options) => prepareJudge(await open.language(request), options),
  };
  try {
    return await operation.run(params, { ...run, job: patient(run.job), open });
  } finally {
    finish();
    await Promise.all(uses);
    await trimCacheIfDue().catch(() => undefined);
  }
}
