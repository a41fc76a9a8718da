import { parseSolution, PROBLEM_LABEL } from "../solution/parse";
import { normalText } from "../solution/problem";

/** What a file that holds a response says of its question. */
export interface StatedQuestion {
  /** Empty for a bare response. */
  text: string;
  isLabelled: boolean;
  /** Where the response starts, if the text is indeed the question. */
  responseStart: number;
}

export function statedQuestion(file: string): StatedQuestion {
  const { problem, steps } = parseSolution(file);
  const isLabelled = file
    .slice(0, problem.start)
    .split("\n")
    .some((line) => PROBLEM_LABEL.test(line.trim()));
  // "To find the total, we add" opens a response, though it has a question's words.
  const asks =
    /[?？]|(?:^|[.\n]\s*)(?:find|compute|calculate|solve|evaluate|simplify|determine|prove|show)\b/i;
  const text = isLabelled || asks.test(problem.text) ? problem.text : "";
  return { text, isLabelled, responseStart: steps[0]?.start ?? 0 };
}

/** The question that two files answer, unless it would be a guess or they state different ones. */
export function sureQuestion(files: StatedQuestion[]): string | undefined {
  const stating = files.filter(({ text }) => text !== "");
  const isAgreed = new Set(stating.map(({ text }) => normalText(text))).size === 1;
  const isSure = stating.length === files.length || stating.some(({ isLabelled }) => isLabelled);
  return isAgreed && isSure ? stating[0].text : undefined;
}

/** An opening that was not confirmed as the question is part of the response. */
export function responseStart(file: StatedQuestion, question: string): number {
  const isQuestion = file.isLabelled || (file.text !== "" && normalText(file.text) === normalText(question));
  return isQuestion ? file.responseStart : 0;
}
