import type { Contender } from "../evaluate/contender";
import { evaluate as evaluateFiles } from "../evaluate/evaluate";
import { InputError } from "../support/errors";
import { operation } from "./operation";
import { list, model, text } from "./option";
import { asking, CHAT_MODEL, fresh, imageRoot, personOnly, prm, reducer, seed, threshold } from "./shared";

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
    personOnly,
    fresh,
    seed,
    imageRoot,
    asking,
  },
  async run({ files, read, personOnly, asking, judge: judges = [], model, ...options }, { open, job }) {
    const scorers =
      model?.length || judges.length > 0 || options.recorded ? (model ?? []) : [{ model: "builtin" }];
    if (scorers.length + judges.length > 2)
      throw new InputError("Name one model or judge, or two to compare.");
    const contenders: Contender[] = [];
    for (const request of scorers) contenders.push({ scorer: await open.scorer(request) });
    for (const request of judges)
      contenders.push({
        judge: await open.judge(request, { ...asking, seed: options.seed, fresh: options.fresh }),
      });
    const [first, second] = contenders.map((each) => ("judge" in each ? each.judge.model : each.scorer).info);
    if (second && first.name === second.name && first.revision !== second.revision)
      for (const [at, request] of [...scorers, ...judges].entries())
        contenders[at].name =
          `${first.name} at ${request.model.replace(/\/\/[^/@]*@|[?#].*/g, (part) => (part.endsWith("@") ? "//" : ""))}`;
    return evaluateFiles(files, contenders, { ...options, read: { ...read, personOnly } }, job);
  },
});
