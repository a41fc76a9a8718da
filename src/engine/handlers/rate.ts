import { checkSolution } from "../../checks/check-solution";
import { rateSolution } from "../../scoring/rate";
import type { ModelMethods } from "../protocol";
import type { Handlers } from "../serve";
import { scorers } from "./open-models";

export const rate: Handlers<ModelMethods>["rate"] = async ({ model, solution, ...options }, call) => {
  const checks = checkSolution(solution);
  if (model.model !== "builtin") call.update(checks);
  return scorers.use(model, call, async (scorer) => ({
    rating: await rateSolution(scorer, solution, call, { ...options, checks }),
    model: scorer.info,
  }));
};
