import { examine } from "../../scoring/examine";
import { rateSolution } from "../../scoring/rate";
import type { ModelMethods } from "../protocol";
import type { Handlers } from "../serve";
import { scorers } from "./open-models";

export const rate: Handlers<ModelMethods>["rate"] = async ({ model, solution, ...options }, call) => {
  const examined = examine(solution, options);
  if (model.model !== "builtin") call.update(examined);
  return scorers.use(model, call, async (scorer) => ({
    rating: await rateSolution(scorer, solution, call, { ...options, examined }),
    model: scorer.info,
  }));
};
