import { count } from "../../support/words";
import { RowError } from "../row-error";
import { attemptOfSteps } from "./attempts";
import { asNumber } from "./fields";
import type { Format } from "./format";

export const prmBench: Format = {
  name: "PRMBench",
  fields: {
    prompt: ["modified_question", "question"],
    response: ["modified_process"],
    labels: ["error_steps"],
  },
  matches: (row) => row.has("modified_process", "error_steps"),
  read(row) {
    const steps = row.texts("modified_process");
    const wrong = row.list("error_steps").map((value) => asNumber(value, "error_steps") - 1);
    const stray = wrong.find((step) => steps[step] === undefined);
    if (stray !== undefined)
      throw new RowError(`"error_steps" names step ${stray + 1} of ${count(steps.length, "step")}`);
    return {
      kind: "solution",
      problem: row.text("modified_question", "question"),
      subset: row.optionalText("classification"),
      attempts: [
        attemptOfSteps(
          steps,
          steps.map((_, at) => (wrong.includes(at) ? -1 : 1)),
        ),
      ],
    };
  },
};
