import * as vscode from "vscode";
import type { StepLevel } from "../../scoring/types";
import type { Context } from "../context";
import type { Documents } from "./documents";
import type { RatedDocument } from "./rated-document";
import type { RatedSolution } from "./rated-solution";
import { labelWords } from "./wording";

/** The theme colour of each level: `misstep.NAMEForeground` and `misstep.NAMEBackground`. */
const COLOURS: Record<StepLevel, string> = {
  unscored: "unscored",
  calm: "calm",
  unsure: "unsure",
  doubtful: "doubtful",
  "first-error": "error",
  proved: "error",
};
const LEVELS = Object.keys(COLOURS) as StepLevel[];

export function levelColour(level: StepLevel): vscode.ThemeColor {
  return new vscode.ThemeColor(`misstep.${COLOURS[level]}Foreground`);
}

/** Short, since VS Code does not wrap what a decoration adds to a line. */
const VERDICTS: Partial<Record<StepLevel, string>> = { "first-error": " ◀ first error?", proved: " ◀ wrong" };

type Marks = Record<"tint" | "gutter" | "note", vscode.TextEditorDecorationType>;

/** Marks each step: a tint and a ruler mark on all its lines, a gutter shape and the score on its first. */
export class Decorations {
  private marks?: Map<StepLevel, Marks>;

  constructor(
    private readonly context: Context,
    private readonly documents: Documents,
  ) {
    context.own(documents.onChange((document) => this.drawAll(document)));
    context.own(vscode.window.onDidChangeVisibleTextEditors(() => this.drawAll()));
  }

  private drawAll(only?: vscode.TextDocument): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const rated = this.documents.get(editor.document);
      if (only ? editor.document === only : rated) this.draw(editor, rated?.isStale ? undefined : rated);
    }
  }

  private draw(editor: vscode.TextEditor, rated: RatedDocument | undefined): void {
    this.marks ??= new Map(LEVELS.map((level) => [level, this.createMarks(level)]));
    const known = rated?.solutions.filter(({ subject }) => subject.known.checks || subject.known.ratingError);
    const all = (known ?? []).flatMap((solution) =>
      solution.subject.levels.map((level, step) => ({ solution, step, level })),
    );
    for (const [level, { tint, gutter, note }] of this.marks) {
      const steps = all.filter((each) => each.level === level);
      const ranges = steps.map(({ solution, step }) => solution.rangeOf(step));
      editor.setDecorations(tint, ranges);
      editor.setDecorations(
        gutter,
        ranges.map(({ start }) => new vscode.Range(start, start)),
      );
      editor.setDecorations(
        note,
        steps.map(({ solution, step }) => noteOf(solution, step, level)),
      );
    }
  }

  private createMarks(level: StepLevel): Marks {
    const { context } = this;
    const create = (options: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType =>
      context.own(vscode.window.createTextEditorDecorationType(options));
    const [light, dark] = ["light", "dark"].map((theme) => ({
      gutterIconPath: vscode.Uri.joinPath(
        context.extension.extensionUri,
        "media",
        "marks",
        `${level}-${theme}.svg`,
      ),
    }));
    const isError = level in VERDICTS;
    return {
      tint: create({
        isWholeLine: true,
        backgroundColor:
          level === "unscored" ? undefined : new vscode.ThemeColor(`misstep.${COLOURS[level]}Background`),
        overviewRulerColor: levelColour(level),
        overviewRulerLane: isError ? vscode.OverviewRulerLane.Full : vscode.OverviewRulerLane.Left,
      }),
      gutter: create({ light, dark, gutterIconSize: "contain" }),
      note: create({
        after: { color: levelColour(level), margin: "0 0 0 2ch", fontWeight: isError ? "bold" : undefined },
      }),
    };
  }
}

function noteOf(rated: RatedSolution, step: number, level: StepLevel): vscode.DecorationOptions {
  const { rating, labels, labeller } = rated.subject.known;
  const range = rated.rangeOf(step);
  const end = range.isSingleLine ? range.end : rated.document.lineAt(range.start).range.end;
  const label = labelWords(labels.steps[step], labeller);
  const scored = rating?.steps[step];
  const score = scored?.score == null ? "–" : (scored.verdict ?? scored.score.toFixed(2));
  const contentText = score + (VERDICTS[level] ?? "") + (label ? ` · ${label}` : "");
  return { range: new vscode.Range(end, end), renderOptions: { after: { contentText } } };
}
