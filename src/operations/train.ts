import { modelFolder } from "../models/store";
import { InputError } from "../support/errors";
import { trainModel } from "../train/train";
import type { TrainingCurves } from "../train/types";
import { LABEL_RULE } from "./label-rule";
import { operation, type Run } from "./operation";
import { model, text, toggle } from "./option";
import { imageRoot, seed } from "./shared";

export const train = operation({
  command: "train",
  about: "adapt the built-in model to your labels, or fit a new head on an imported model",
  files: { "<files...>": "labelled datasets, or label logs" },
  options: {
    out: text("folder", "a new or empty folder for the model", { usually: "the store, under --name" }),
    model: model("what to start from: builtin (the default), or a model's name or folder"),
    meta: text("file", "a small trusted set, by which to learn a weight for each source"),
    name: text("name", "what to call the model", { usually: "the folder's name" }),
    replace: toggle("replace a model that is already in the folder"),
    ...LABEL_RULE,
    imageRoot,
    seed,
  },
  async run(
    { read, personOnly, labeller, imageRoot, model = { model: "builtin" }, ...request },
    { job, update }: Run<TrainingCurves, never>,
  ) {
    const out = request.out ?? (request.name && modelFolder(request.name));
    if (!out)
      throw new InputError("Say where the model goes: a folder with --out, or the store with --name.");
    return trainModel(
      { ...request, out, model, read: { ...read, personOnly, labeller, imageRoot }, onCurves: update },
      job,
    );
  },
});
