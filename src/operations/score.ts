import { openDataset } from "../datasets/open";
import { problemHeadings } from "../datasets/problem-headings";
import { emptySummary, scoreDataset, type ScoreLine, scorePathOf, tally } from "../scoring/score-dataset";
import { operation, type Run } from "./operation";
import { asking, fresh, imageRoot, out, prm, reducer, resultPath, threshold } from "./shared";

export const score = operation({
  command: "score",
  about: "rate each step of a solution file or a dataset",
  files: { "<file>": "a file or a folder" },
  options: { model: prm, out, threshold, reducer, fresh, imageRoot, asking },
  async run(
    { files: [file], read, ...params },
    run: Run<never, ScoreLine & { isDocument: boolean; heading?: string }>,
  ) {
    const dataset = await openDataset(file, read);
    const scorer = await run.open.scorer(params.model);
    const { name, device } = scorer.info;
    // A server that was started on a folder names its model by that path, and so do many others.
    const host =
      device === "server" &&
      name.startsWith("/") &&
      /https?:\/\/(?:[^/@]*@)?([^/?#,]+)/i.exec(params.model!.model)?.[1];
    const out =
      (await resultPath(dataset, scorePathOf(file, host ? host + name : name), params, run)) ?? undefined;
    const { isDocument } = dataset;
    const headings = await problemHeadings(dataset);
    const summary = emptySummary();
    for await (const line of scoreDataset(dataset, scorer, { ...params, out }, run.job)) {
      tally(summary, line);
      await run.onLine?.({ ...line, isDocument, heading: headings[line.row] });
    }
    return { ...summary, out, model: scorer.info, isDocument };
  },
});
