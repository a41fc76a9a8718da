import { existsSync } from "node:fs";
import { writeQuestion } from "../ask/question-file";
import { readerOf } from "../ask/reader";
import { proposeCategories } from "../ask/summarise";
import { ASK_PREFIX } from "../columns/definitions/answers";
import { SampleTable } from "../columns/table";
import { openDataset } from "../datasets/open";
import { measureOf, samplesMatching } from "../estimate/measure";
import { questionBehind } from "../estimate/verification";
import { InputError } from "../support/errors";
import { seededRandom, shuffled } from "../support/random";
import { operation } from "./operation";
import { model, required, text } from "./option";
import { CHAT_MODEL, PROMPTING } from "./shared";

export const summarise = operation({
  command: "summarise",
  about:
    "have the judge sort its reasons for a question's answers into categories, as a new question to edit and ask",
  files: { "<path>": "a file or a folder that has been asked the question" },
  options: {
    name: required(text("name", "the question, as in its column ask.NAME")),
    judge: required(model(CHAT_MODEL)),
    out: text("file", "write the new question to this NAME.question.json"),
    maxTokens: PROMPTING.maxTokens,
  },
  filtersItself: true,
  async run({ files: [path], read, where, name, out, ...params }, { open, job }) {
    if (out && existsSync(out)) throw new InputError(`${out} exists. Choose another name to write to.`);
    const table = await SampleTable.open(await openDataset(path, read));
    const column = name.startsWith(ASK_PREFIX) ? name : ASK_PREFIX + name;
    const asked = await questionBehind(table, column);
    if (!asked) throw table.catalogue.unknown(column);
    const [answers, reasons] = [
      await measureOf(table, column, job),
      await measureOf(table, `${column}.reason`, job),
    ];
    // A "no" says only that the behaviour is absent.
    const telling = [...(await samplesMatching(table, where, job))].filter(
      (at) => answers.get(at) !== false && reasons.get(at),
    );
    if (telling.length === 0)
      throw new InputError(
        `There is nothing to summarise: ${column} has no answer but "no" that gives a reason.`,
      );
    const texts = shuffled(telling, seededRandom(0)).map((at) => String(reasons.get(at)));
    const proposal = await proposeCategories(
      readerOf(await open.language(params.judge), params),
      asked.question,
      texts,
      job,
    );
    if (out) await writeQuestion(out, proposal.question);
    return { ...proposal, of: texts.length, where: answers.type === "boolean" ? column : undefined };
  },
});
