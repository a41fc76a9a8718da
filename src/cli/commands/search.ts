import { search } from "../../operations/search";
import type { BeamTree } from "../../search/types";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { print } from "../output";
import { linePrinter } from "../reports/format";

export const addSearchCommand = operationCommand(search, ({ json }) => ({
  line: linePrinter(json, ({ row, tree, candidates, best_answer, solved, isDocument }) => {
    if (tree && isDocument) printBranches(tree, null);
    const grade = solved === null ? "" : solved ? ", which is right" : ", which is wrong";
    const answer =
      best_answer === null ? "has no final answer" : `answers ${excerpt(best_answer, 60)}${grade}`;
    print(`Row ${row + 1}: the best of ${count(candidates.length, "solution")} ${answer}.`);
  }),
  result({ graded, solved, out }) {
    if (json) return;
    if (graded > 0) print(`\nSolved ${solved} of ${count(graded, "problem")}.`);
    if (out) print(`Results: ${out}`);
  },
}));

/** The best chain is starred, and pruned steps are crossed. */
function printBranches(tree: BeamTree, parent: number | null): void {
  for (const { id, depth, state, score, text } of tree.nodes.filter((node) => node.parent === parent)) {
    const mark = tree.best.includes(id) ? "*" : state === "pruned" ? "×" : "·";
    print(`${"  ".repeat(depth)}${mark} ${score?.toFixed(2) ?? "–"} ${excerpt(text, 80)}`);
    printBranches(tree, id);
  }
}
