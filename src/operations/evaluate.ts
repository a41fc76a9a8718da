import type { Contender } from "../evaluate/contender";
import { evaluate as evaluateFiles } from "../evaluate/evaluate";
import { readTrainedOn, type TrainedOn } from "../evaluate/trained-on";
import { JUDGE_PREFIX } from "../models/names";
import { isServerUrl } from "../models/server";
import { resolveModel } from "../models/store";
import type { ModelRequest } from "../models/types";
import { InputError } from "../support/errors";
import { LABEL_RULE } from "./label-rule";
import { operation } from "./operation";
import { list, model, text } from "./option";
import { asking, CHAT_MODEL, fresh, imageRoot, prm, reducer, seed, threshold } from "./shared";

export const evaluate = operation({
  command: "evaluate",
  about: "measure a PRM or a judge against gold labels; name two to compare them",
  files: { "<files...>": "datasets with step labels or preferences, or label logs" },
  options: {
    model: list(prm),
    judge: list(model(CHAT_MODEL)),
    recorded: text("file", "labels that any number of judges gave these rows, recorded in another file"),
    join: list(
      text("field", "a field by which those lines name their rows", {
        usually: "the ids that both files have",
      }),
    ),
    threshold,
    reducer,
    ...LABEL_RULE,
    fresh,
    seed,
    imageRoot,
    asking,
  },
  async run(
    { files, read, personOnly, labeller, asking, judge: judges = [], model, ...options },
    { open, job },
  ) {
    const scorers =
      model?.length || judges.length > 0 || options.recorded ? (model ?? []) : [{ model: "builtin" }];
    if (scorers.length + judges.length > 2)
      throw new InputError("Name one model or judge, or two to compare.");
    const contenders: Contender[] = [];
    for (const request of scorers)
      contenders.push({ scorer: await open.scorer(request), trainedOn: await trainedOnBy(request) });
    for (const request of judges)
      contenders.push({
        judge: await open.judge(request, { ...asking, seed: options.seed, fresh: options.fresh }),
      });
    const [first, second] = contenders.map((each) => ("judge" in each ? each.judge.model : each.scorer).info);
    if (second && first.name === second.name && first.revision !== second.revision)
      for (const [at, request] of [...scorers, ...judges].entries())
        contenders[at].name =
          `${first.name} at ${request.model.replace(/\/\/[^/@]*@|[?#].*/g, (part) => (part.endsWith("@") ? "//" : ""))}`;
    return evaluateFiles(files, contenders, { ...options, read: { ...read, personOnly, labeller } }, job);
  },
});

async function trainedOnBy({ model }: ModelRequest): Promise<TrainedOn | undefined> {
  const isStored = model !== "builtin" && !model.startsWith(JUDGE_PREFIX) && !isServerUrl(model);
  return isStored ? readTrainedOn(await resolveModel(model)) : undefined;
}
