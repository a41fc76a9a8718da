import { ASKS, type ParsedSolution, parseSteps, PROBLEM_LABEL } from "./parse";
import { parseSolutions } from "./several";
import type { Span, SplitMode } from "./types";

const COMMENT_MARK = /^[ \t]*(?:\/\/+|#|--|\*|%|>)(?= |\r?$)/gm;
const ESCAPE = /\\(?:u[\da-f]{4}|[\\"/ntr])/gi;

/**
 * The solutions in a selection of any file. `offset` is where it starts in the file, and `above` is the text before
 * it, whose last question is the problem if the selection has none.
 */
export function parseSelection(
  selected: string,
  offset: number,
  above: string,
  mode: SplitMode,
): ParsedSolution[] {
  const text = plainText(selected);
  const own = parseSolutions(text, mode);
  const hasProblem =
    own.length > 1 ||
    PROBLEM_LABEL.test(text.trimStart().split("\n", 1)[0]) ||
    isQuestion(own[0].problem.text);
  const question =
    plainText(above)
      .split(/\n\s*\n|", "/)
      .findLast(isQuestion) ?? "";
  const problem = { start: 0, end: 0, text: question.replace(/^[^]*"\s*:\s*"/, "").trim() };
  const solutions = hasProblem ? own : [parseSteps(text, { start: 0, end: text.length }, problem, mode)];
  const moved = <T extends Span>(span: T): T => ({
    ...span,
    start: span.start + offset,
    end: span.end + offset,
  });
  return solutions.map((parsed) => ({
    ...parsed,
    span: moved(parsed.span),
    problem: moved(parsed.problem),
    steps: parsed.steps.map(moved),
    answer: parsed.answer && moved(parsed.answer),
  }));
}

const isQuestion = (text: string): boolean => /[?？]/.test(text) || ASKS.exec(text.trimStart())?.index === 0;

/** Without the marks of a comment or the escapes of a string. Spaces take their room, so every offset still holds. */
function plainText(text: string): string {
  const lines = text.trim().split("\n");
  if (lines.length === 1 && /\\n(?![a-z]{1,4}\b)|\\n\\n/.test(text)) {
    return text.replace(ESCAPE, (escape) => {
      const char = /^\\[UNTR]/.test(escape) ? escape : JSON.parse(`"${escape}"`);
      return char === "\n" || escape.length > 2 ? char.padEnd(escape.length) : char.padStart(escape.length);
    });
  }
  const marked = text.match(COMMENT_MARK)?.length ?? 0;
  // The selection may start after the first line's mark.
  const isComment = marked > 1 && marked >= lines.filter((line) => line.trim()).length - 1;
  return isComment ? text.replace(COMMENT_MARK, (mark) => " ".repeat(mark.length)) : text;
}
