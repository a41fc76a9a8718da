import { InputError } from "../support/errors";
import { createBundle } from "../train/bundle/create";
import { RECIPES } from "../train/bundle/types";
import { LABEL_RULE } from "./label-rule";
import { operation } from "./operation";
import { choice, model, numberBetween, required, text, toggle } from "./option";
import { fresh, imageRoot, PROMPTING, seed } from "./shared";

export const bundle = operation({
  command: "bundle",
  about: "write a folder that trains a model on GPUs with one command",
  files: { "<files...>": "labelled datasets, or label logs" },
  options: {
    recipe: required(choice(RECIPES, "what to train")),
    out: required(text("folder", "a new or empty folder")),
    base: text("model", "the checkpoint to start from: a Hub id, a folder, or an earlier bundle"),
    validationShare: numberBetween(0, 0.9, "the share of problems to hold out", {
      flag: "--validation",
      usually: 0.1,
    }),
    domainWeightsFile: text(
      "path",
      "for prm: a trained model's folder, its card, or JSON weights by domain",
      { flag: "--domain-weights" },
    ),
    trustUnlabelled: toggle("for sft: also take solutions that have no labels"),
    ...LABEL_RULE,
    imageRoot,
    judge: model("for sft: train on this judge's traces, rather than on good solutions"),
    corrector: model("rewrites the traces that end in a wrong verdict", { usually: "the judge" }),
    fresh,
    seed,
    asking: { heading: "The judge's prompt", options: PROMPTING },
  },
  async run({ files, read, personOnly, labeller, judge, corrector, fresh, ...options }, { open, job }) {
    if (corrector && !judge) throw new InputError("--corrector needs --judge, whose traces it corrects.");
    const asking = { ...options.asking, seed: options.seed, fresh };
    const judges = judge && {
      first: await open.judge(judge, asking),
      second: corrector && (await open.judge(corrector, asking)),
    };
    return createBundle(files, { ...options, read: { ...read, personOnly, labeller }, judges }, job);
  },
});
