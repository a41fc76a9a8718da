import { parseRecord } from "../../datasets/containers/parse-record";
import { detectFormat, readExample } from "../../datasets/formats";
import { RowError } from "../../datasets/row-error";
import type { Example, ReadOptions } from "../../datasets/types";
import { compare } from "../../judge/compare";
import { explain } from "../../judge/explain";
import { importModel } from "../../models/import/import-model";
import { LISTING, listServedModels, parseServer } from "../../models/server";
import { removeModel } from "../../models/store";
import { OPERATIONS } from "../../operations";
import { countRequests } from "../../operations/requests";
import { Sample } from "../../samples/sample";
import { rateSample } from "../../scoring/rate";
import type { Rating } from "../../scoring/types";
import { beamSearch } from "../../search/beam";
import { suggestSteps } from "../../search/suggest";
import { checkpoint } from "../../support/job";
import { perform } from "../perform";
import type { ModelMethods } from "../protocol";
import type { Call, Handlers } from "../serve";
import { deviceHandlers } from "./devices";
import { closeIdleModels, languageModels, scorers, withJudge } from "./open-models";

const operationHandlers = Object.fromEntries(
  Object.entries(OPERATIONS).map(([name, operation]) => [
    name,
    (params: never, call: Call<never>) =>
      perform(operation as never, params, { job: call, update: call.update }),
  ]),
) as unknown as Pick<Handlers<ModelMethods>, keyof typeof OPERATIONS>;

export const runHandlers: Omit<Handlers<ModelMethods>, "rate"> = {
  ...operationHandlers,
  ...deviceHandlers,
  // The trainer opens its base itself, and two copies of a large model may not fit.
  train: (params, call) => closeIdleModels().then(() => operationHandlers.train(params, call)),

  async rateLines({ model, lines, read, ...options }, call) {
    for (const line of lines) {
      const example = exampleOfLine(line, read);
      if (typeof example === "string") call.update({ line, summary: example });
      if (typeof example !== "object") continue;
      const summary: Rating[] = [];
      for (const sample of Sample.allOf(example, 0)) {
        await checkpoint(call);
        summary.push(await scorers.use(model, call, (scorer) => rateSample(scorer, sample, call, options)));
      }
      call.update({ line, summary });
    }
  },

  importModel: (request, call) => closeIdleModels().then(() => importModel(request, call)),
  removeModel: ({ name }) => closeIdleModels().then(() => removeModel(name)),
  listServed: async ({ model, apiKey }, call) =>
    (await listServedModels(parseServer(model, apiKey), call, { ...LISTING, retries: 0 })).map(
      ({ id }) => id,
    ),
  countRequests: ({ operation, work }, call) => countRequests(operation, work, call),

  explain: ({ judge, subject, step }, call) =>
    withJudge(judge, call, (opened) => explain(opened, subject, call, { step, onUpdate: call.update })),
  compare: ({ judge, pair }, call) =>
    withJudge(judge, call, (opened) => compare(opened, pair, call, { onUpdate: call.update })),

  beamSearch: ({ generator, model, problem, ...options }, call) =>
    languageModels.use(generator, call, (writer) =>
      scorers.use(model, call, (scorer) =>
        beamSearch(
          writer,
          scorer,
          { problem, imagePlace: model.imagePlace },
          { ...options, onUpdate: call.update },
          call,
        ),
      ),
    ),
  suggestSteps: ({ generator, model, solution, step }, call) =>
    languageModels.use(generator, call, (writer) =>
      scorers.use(model, call, (scorer) => suggestSteps(writer, scorer, solution, step, {}, call)),
    ),
};

/** The example, what is wrong with the line, or nothing if it is JSON of some other kind. */
function exampleOfLine(line: string, read: ReadOptions): Example | string | undefined {
  try {
    const value = parseRecord({ bytes: Buffer.from(line), offset: 0, line: 1 });
    return detectFormat(value, read) && readExample(value, { zeroLabel: "neutral", ...read });
  } catch (error) {
    if (error instanceof RowError) return error.message;
    throw error;
  }
}
