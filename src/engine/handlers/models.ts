import { checkSolution } from "../../checks/check-solution";
import { rateSolution } from "../../scoring/rate";
import type { ModelMethods } from "../protocol";
import type { Handlers } from "../serve";
import { scorers } from "./open-models";

type Slower = Omit<Handlers<ModelMethods>, "rate">;

const rate: Handlers<ModelMethods>["rate"] = async ({ model, solution, ...options }, call) => {
  if (model.model !== "builtin") call.update(checkSolution(solution));
  return scorers.use(model, call, async (scorer) => ({
    rating: await rateSolution(scorer, solution, call, options),
    model: scorer.info,
  }));
};

/** The first ratings wait for none of the code that the other methods need. */
export const modelHandlers = new Proxy({ rate } as Handlers<ModelMethods>, {
  get: (own, method: keyof Slower) =>
    own[method] ??
    (async (params: never, call: never) => (await import("./runs")).runHandlers[method](params, call)),
});
