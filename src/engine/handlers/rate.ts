import { examine } from "../../samples/examine";
import { rateSolution } from "../../scoring/rate";
import { checkpoint } from "../../support/job";
import { outlineOf } from "../../trace/outline";
import type { ModelMethods } from "../protocol";
import type { Handlers } from "../serve";
import { scorers } from "./open-models";

export const rate: Handlers<ModelMethods>["rate"] = async ({ model, solution, ...options }, call) => {
  // The checks of a very long trace take seconds, and its shape need not wait for them.
  const outline = outlineOf(solution, options);
  if (outline.trace) {
    call.update({ trace: outline.trace });
    await checkpoint(call);
  }
  const examined = examine(solution, { ...options, outline });
  if (model.model !== "builtin") call.update(examined);
  return scorers.use(model, call, async (scorer) => ({
    rating: await rateSolution(scorer, solution, call, { ...options, examined }),
    model: scorer.info,
  }));
};
