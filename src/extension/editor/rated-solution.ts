import * as vscode from "vscode";
import type { ParsedSolution } from "../../solution/parse";
import type { Span } from "../../solution/types";
import type { Subject } from "../subject";

/** One solution of a document: what is known of it, and where its parts are. */
export class RatedSolution {
  constructor(
    readonly document: vscode.TextDocument,
    readonly parsed: ParsedSolution,
    readonly subject: Subject,
  ) {}

  /** Among a trace's hundreds of steps, a mark on each would hide the few that matter. */
  isWorthMarking(step: number): boolean {
    const { known, levels } = this.subject;
    return !known.trace || (levels[step] !== "calm" && levels[step] !== "unscored");
  }

  /** The step at a position, or the last one before it. */
  stepAt(position: vscode.Position): number | undefined {
    const lineEnd = this.document.offsetAt(this.document.lineAt(position).range.end);
    const offset = this.document.offsetAt(position);
    const { steps } = this.parsed;
    const within = steps.findIndex(({ start, end }) => start <= offset && offset <= end);
    const step = within >= 0 ? within : steps.findLastIndex(({ start }) => start <= lineEnd);
    return step < 0 ? undefined : step;
  }

  /** The step that a position is in or just after. Other text between them, such as an unsolved problem, makes it none. */
  stepHolding(position: vscode.Position): number | undefined {
    const step = this.stepAt(position);
    if (step === undefined) return undefined;
    const { end } = this.rangeOf(step);
    if (position.line <= end.line) return step;
    const since = new vscode.Range(end.line + 1, 0, position.line, Number.MAX_SAFE_INTEGER);
    return this.document.getText(since).trim() === "" ? step : undefined;
  }

  /** The range of a step, or of a span within it. */
  rangeOf(step: number, within?: Span): vscode.Range {
    return this.rangeWithin(this.parsed.steps[step], within);
  }

  rangeWithin(passage: Span, within = { start: 0, end: passage.end - passage.start }): vscode.Range {
    return new vscode.Range(
      this.document.positionAt(passage.start + within.start),
      this.document.positionAt(passage.start + within.end),
    );
  }
}
