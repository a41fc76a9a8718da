import { expect, it } from "vitest";
import { previewFields } from "../../../src/engine/workbench/field-preview";
import { jsonl, scratchFile } from "../helpers/files";

const sum = (result) => `We add.\n\n2 + 3 = ${result}\n\nThe answer is \\boxed{${result}}.`;

it("offers a tree whose every path can be picked, also while there is a question", async () => {
  const value = {
    q: { text: "What is 2 + 3?" },
    output: sum(5),
    response: sum(6),
    log: [{ say: "a" }, { say: "b" }],
  };
  const path = scratchFile("rows.jsonl", jsonl([value]));
  const { tree, problem } = await previewFields(path, {});
  const pathsOf = (nodes) => nodes.flatMap((node) => [node.path, ...pathsOf(node.children)]);
  expect(pathsOf(tree).join(" ")).toBe(
    "q q.text output response log log.say log[0] log[0].say log[1] log[1].say",
  );
  expect(problem.choices).toHaveLength(3);
  expect((await previewFields(path, { mapping: { response: "log.say" } })).rows).toMatchObject([
    { steps: ["a", "b"] },
  ]);
});
