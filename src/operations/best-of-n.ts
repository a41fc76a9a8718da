import { guardExport } from "../datasets/export/export";
import { bestOfN as rankSamples } from "../search/best-of-n";
import { exportWinners } from "../search/winners";
import { InputError } from "../support/errors";
import { operation } from "./operation";
import { text, toggle, wholeNumber } from "./option";
import { asking, fresh, imageRoot, prm, reducer, seed } from "./shared";

/** Enough to browse in a report. Listing every sample of a large file would take more memory than ranking it. */
const PROBLEMS_LISTED = 1000;

export const bestOfN = operation({
  command: "best-of-n",
  about: "measure what picking the best-scored of N samples gains over a vote",
  files: { "<file>": "rows with candidates, or rows that share a problem" },
  options: {
    model: prm,
    recorded: text("name", "use the step scores that the file records under this name", {
      conflicts: ["model"],
    }),
    reducer,
    subsets: wholeNumber(1, "random subsets behind each point", { usually: 1000 }),
    ranking: toggle("print JSON, with each problem's ranked candidates"),
    winners: text("file", "write each problem's best sample as chat messages, for fine-tuning"),
    keepWrong: toggle("also write the winners whose answer is wrong"),
    fresh,
    seed,
    imageRoot,
    asking,
  },
  async run({ files: [file], model, recorded, ranking, winners: out, keepWrong, ...options }, { open, job }) {
    if (out) await guardExport({ to: "messages", out, inputs: [file] });
    const source = recorded === undefined ? { scorer: await open.scorer(model) } : { recorded };
    const listed = ranking ? Infinity : PROBLEMS_LISTED;
    const report = await rankSamples(file, source, { ...options, listed }, job);
    if (report.problems === 0 && !out && !ranking) {
      throw new InputError(
        `${file} has no gold answers, so there is no accuracy to measure. Name their field with --answer-key, or ask for --winners or --ranking.`,
      );
    }
    const winners = out
      ? await exportWinners(file, report, { out, read: options.read, onlyCorrect: !keepWrong }, job)
      : 0;
    return { report: { ...report, ranked: report.ranked.slice(0, listed) }, winners };
  },
});
