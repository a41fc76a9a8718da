import { openDataset } from "../datasets/open";
import { SEARCH_FILES, searchDataset, type SearchLine } from "../search/search-dataset";
import type { BeamTree } from "../search/types";
import { companionPath } from "../support/companions";
import { operation, type Run } from "./operation";
import { wholeNumber } from "./option";
import { imageRoot, prm, resultPath, SAMPLING } from "./shared";

const conflicts = ["samples"];

export const search = operation({
  command: "search",
  about: "solve problems by beam search under a PRM, or sample solutions into a pool",
  files: { "<file>": "a problem, or a dataset of them" },
  options: {
    ...SAMPLING,
    model: prm,
    imageRoot,
    samples: wholeNumber(1, "have this many whole solutions for each problem, rather than search"),
    width: wholeNumber(1, "chains kept at each step", { usually: 4, conflicts }),
    expansions: wholeNumber(1, "next steps tried for each chain", { usually: 4, conflicts }),
    maxSteps: wholeNumber(1, "the longest chain", { usually: 25, conflicts }),
  },
  isAboutProblems: true,
  async run(
    { files: [file], generator, model, ...options },
    run: Run<BeamTree, SearchLine & { isDocument: boolean }>,
  ) {
    const method = options.samples ? "sample" : "beam";
    const { isDocument } = await openDataset(file, { ...options.read, problemsOnly: true });
    // Samples are the product itself, so they are stored for a single problem too.
    const stored = { isDocument: isDocument && method === "beam" };
    const out = await resultPath(stored, companionPath(file, SEARCH_FILES[method]), options, run);
    return searchDataset(
      file,
      { generator: await run.open.language(generator), scorer: await run.open.scorer(model) },
      {
        ...options,
        method,
        out,
        onLine: (line) => void run.onLine?.({ ...line, isDocument }),
        onTree: (_, tree) => run.update(tree),
      },
      run.job,
    );
  },
});
