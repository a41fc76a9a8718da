import type { AskLine } from "../../ask/ask-dataset";
import { answerText } from "../../ask/question";
import type { AskSummary, Cost } from "../../ask/types";
import type { ChatMessage } from "../../models/types";
import { ask } from "../../operations/ask";
import { summarise } from "../../operations/summarise";
import { tokenWords } from "../../support/token-tally";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { drained, print, printJson, tell } from "../output";
import { percent } from "../reports/format";

/** Beyond this, a terminal only scrolls. */
const ANSWERS_SHOWN = 50;

export const addAskCommand = operationCommand(ask, ({ json, files }) => {
  let shown = 0;
  return {
    line(line) {
      if ("error" in line) process.exitCode = 1;
      if (json) printJson(line);
      else if ("error" in line) tell(`Row ${placeOf(line)}: ${line.error}`);
      else if (shown++ < ANSWERS_SHOWN) printAnswer(line);
      return drained();
    },
    result({ prompts, cost, summary }) {
      if (prompts)
        return json ? prompts.forEach((messages) => printJson({ messages })) : prompts.forEach(printPrompt);
      if (!summary) return json ? printJson(cost) : printCost(cost);
      if (!json) printSummary(summary, files[0]);
    },
  };
});

export const addSummariseCommand = operationCommand(summarise, ({ json, files, out }) => ({
  result(result) {
    if (json) return printJson(result);
    print(`From ${result.reasons} of ${count(result.of, "reason")}, the judge proposes:`);
    for (const category of result.question.guidance!) print(`  ${category}`);
    const where = result.where ? ` --where ${result.where}` : "";
    print(
      out
        ? `\nEdit them in ${out}, and then run: misstep ask ${files[0]} ${out}${where} --judge MODEL`
        : "\n--out NAME.question.json writes them as a question to edit and ask.",
    );
  },
}));

const placeOf = ({ row, sample }: AskLine): string => `${row + 1}${sample > 0 ? `.${sample + 1}` : ""}`;

function printAnswer(line: Exclude<AskLine, { error: string }>): void {
  const { value, probability, steered, unsupported, parts, reason, citations } = line;
  const details = [
    probability !== null && `${percent(probability)}% sure`,
    steered && "made to choose",
    unsupported && "no quote found",
    parts > 1 && `read in ${parts} parts`,
  ].filter(Boolean);
  print(
    `Row ${placeOf(line)}: ${answerText(value)}${details.length > 0 ? ` (${details.join(", ")})` : ""}. ${excerpt(reason, 300)}`,
  );
  for (const { step, quote, found } of citations)
    print(
      `  ${!found ? "Not in the sample" : step === null ? "Prompt" : `Step ${step + 1}`}: "${excerpt(quote, 160)}"`,
    );
}

function printPrompt(messages: ChatMessage[]): void {
  for (const { role, content } of messages) print(`--- ${role} ---\n${content}`);
}

function printCost({ samples, requests, tokens }: Cost): void {
  print(`${count(samples, "sample")}: ${count(requests, "request")}, and about ${tokenWords(tokens)}.`);
}

function printSummary({ name, out, samples, failed, unsupported, counts }: AskSummary, path: string): void {
  const amounts = [
    ...Object.entries(counts).sort((a, b) => b[1] - a[1]),
    ...(failed > 0 ? [["failed", failed] as const] : []),
  ];
  const parts = amounts.map(
    ([answer, amount]) => `${answer} ${amount.toLocaleString("en-US")} (${percent(amount / samples)}%)`,
  );
  if (samples - failed > ANSWERS_SHOWN)
    print(`\nThe first ${ANSWERS_SHOWN} answers are shown; --json gives all.`);
  print(`\n${count(samples, "sample")}${samples > 0 ? ": " : ""}${parts.join(", ")}.`);
  if (unsupported > 0)
    print(`${count(unsupported, "yes has", "yes answers have")} no quote that is in the sample.`);
  if (failed > 0) print("Run the same command again to retry the failures.");
  if (out)
    print(`The answers are the column ask.${name}, as in: misstep query ${path} --group-by ask.${name}`);
}
