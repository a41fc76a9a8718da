import { openDataset } from "../datasets/open";
import { compare } from "../judge/compare";
import { judgeDataset, type JudgeLine } from "../judge/judge-dataset";
import { pairOfFiles } from "../judge/pair-of-files";
import { judgeFields } from "../judge/result-line";
import { companionPath } from "../support/companions";
import { InputError } from "../support/errors";
import { operation, type Run } from "./operation";
import { model, required, text, toggle, wholeNumber } from "./option";
import { asking, CHAT_MODEL, concurrency, fresh, imageRoot, out, prm, resultPath, seed } from "./shared";

export const judge = operation({
  command: "judge",
  about: "have a language model explain the steps of solutions, or compare responses",
  files: {
    "<file>": "a solution, or a dataset of solutions or pairs",
    "[other]": "a second response, to compare with the first",
  },
  options: {
    judge: required(model(CHAT_MODEL)),
    question: text("text", "what was asked, when two files hold only the responses"),
    step: wholeNumber(1, "explain only this step, counting from 1"),
    onlyDoubted: toggle("judge only the rows that --model flags"),
    label: toggle("store the verdicts on solutions as model-labelled", { conflicts: ["step"] }),
    model: prm,
    concurrency,
    out,
    fresh,
    seed,
    imageRoot,
    asking,
  },
  async run(
    { files: [file, other], read, seed, fresh, imageRoot, ...params },
    run: Run<never, JudgeLine & { isDocument: boolean }>,
  ) {
    const { open, job } = run;
    const openJudge = (): ReturnType<typeof open.judge> =>
      open.judge(params.judge, { ...params.asking, seed, fresh });
    if (other) {
      const pair = await pairOfFiles([file, other], { question: params.question, read, imageRoot }, job);
      return { comparison: judgeFields(await compare(await openJudge(), pair, job)) };
    }
    if (params.question !== undefined)
      throw new InputError(
        `--question is only for comparing two files. To ask a question of every sample, run: misstep ask ${file} ${JSON.stringify(params.question)} --judge MODEL`,
      );
    const dataset = await openDataset(file, read);
    const { isDocument } = dataset;
    const out = await resultPath(dataset, companionPath(file, "judged"), params, run);
    const summary = await judgeDataset(
      await openJudge(),
      file,
      {
        read,
        out,
        imageRoot,
        label: params.label,
        concurrency: params.concurrency,
        step: params.step && params.step - 1,
        doubtedBy: params.onlyDoubted ? await open.scorer(params.model) : undefined,
        onLine: (line) => void run.onLine?.({ ...line, isDocument }),
      },
      job,
    );
    return { summary, isDocument };
  },
});
