import pLimit from "p-limit";
import { readQuestion } from "../../ask/question-file";
import { LabelLog } from "../../labels/log";
import { knownQuestions, saveQuestion } from "../ask/questions";
import { answersOn, drawFor, resultsOf } from "../ask/results";
import type { QuestionMethods } from "../protocol";
import type { Handlers } from "../serve";
import { withWorkbench } from "../workbench/open-workbenches";

const [writing, reading] = [pLimit(1), pLimit(1)];

export const questionHandlers: Handlers<QuestionMethods> = {
  listQuestions: ({ path }) => knownQuestions(path),
  readQuestion: ({ file }) => readQuestion(file),
  saveQuestion: ({ question, folder, file }) => saveQuestion(question, folder, file),
  readQuestionResults: ({ name, ...bench }, call) => resultsOf(bench, name, call),
  readAnswers: (request) =>
    withWorkbench(request, async (bench) => {
      const detail = await bench.detail(request.row);
      return "error" in detail
        ? []
        : reading(() => answersOn(bench, request.path, detail.example, request.sample));
    }),
  drawSamples: (request, call) => drawFor(request, call),
  // An answer and its undo keep the order of the key presses.
  saveAnswer: ({ path, labeller, entry }) =>
    writing(async () => (await LabelLog.open(path)).answer(entry, { labeller, origin: "person" })),
};
