import type { Layout } from "../../solution/several";
import { InputError } from "../../support/errors";
import { count, excerpt } from "../../support/words";
import { type App, solutionOf, type Target } from "../app";
import { cellOf } from "../editor/notebooks";
import { pick } from "../prompts";

const LAYOUTS: [Layout, string][] = [
  ["auto", "Automatically"],
  ["whole", "As one solution"],
  ["labels", "At labels such as Problem 2"],
  ["headings", "At headings"],
  ["numbers", "At numbers or list items"],
  ["rules", "At horizontal rules"],
];

/** Shows what each way of splitting the file would give, and rates it in the chosen one. */
export async function splitProblems(app: App, target: Target): Promise<void> {
  const rated = await solutionOf(app, target);
  if (rated.selection || cellOf(rated.document))
    throw new InputError("Only a whole file can be split. To rate one part, run Misstep: Rate Selection.");
  const choices = LAYOUTS.flatMap(([layout, label]) => {
    const found = rated.splitAs(layout);
    if (found.length < 2 && layout !== "auto" && layout !== "whole") return [];
    return {
      label: layout === rated.layout ? `$(check) ${label}` : label,
      description: count(found.length, "problem"),
      detail: found
        .slice(0, 5)
        .map(({ problem }) => excerpt(problem.text, 30))
        .join(" | "),
      value: layout,
    };
  });
  rated.layout = await pick("Split into Problems", choices, "Where does each problem start?");
  rated.reread();
}
