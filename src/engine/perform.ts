import { prepareJudge } from "../judge/judge";
import { forJudging } from "../judge/for-judging";
import { withoutRole } from "../models/names";
import type { ModelRequest } from "../models/types";
import type { Input, OpenModels, Operation, Run } from "../operations/operation";
import type { Options, Values } from "../operations/option";
import { type Given, withParams } from "../operations/perform";
import { patient } from "../support/throttle";
import { languageModels, scorers } from "./handlers/open-models";
import type { ModelPool } from "./model-pool";

/** Runs an operation, in the engine, the CLI or the library. */
export function perform<Table extends Options, Result, Update, Line>(
  operation: Operation<Table, Result, Update, Line>,
  given: Given<Table>,
  run: Omit<Run<Update, Line>, "open">,
): Promise<Result> {
  return withParams(operation, given, run.job, (params) => withModels(operation, params, run));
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
  }
}
