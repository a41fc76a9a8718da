import * as vscode from "vscode";
import type { StepLevel } from "../../scoring/types";
import type { Context } from "../context";
import type { Documents } from "./documents";
import type { RatedDocument } from "./rated-document";

/** The theme colour of each level: `misstep.NAMEForeground` and `misstep.NAMEBackground`. */
const COLOURS: Record<StepLevel, string> = {
  unscored: "unscored",
  calm: "calm",
  carried: "unscored",
  unsure: "unsure",
  doubtful: "doubtful",
  "first-error": "error",
  proved: "error",
};
const LEVELS = Object.keys(COLOURS) as StepLevel[];

export function levelColour(level: StepLevel): vscode.ThemeColor {
  return new vscode.ThemeColor(`misstep.${COLOURS[level]}Foreground`);
}

type Marks = Record<"tint" | "gutter", vscode.TextEditorDecorationType>;

/** Marks each step: a tint and a ruler mark on all its lines, and a gutter shape on its first. */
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
      solution.subject.levels.flatMap((level, step) =>
        solution.isWorthMarking(step) ? { solution, step, level } : [],
      ),
    );
    for (const [level, { tint, gutter }] of this.marks) {
      const steps = all.filter((each) => each.level === level);
      const ranges = steps.map(({ solution, step }) => solution.rangeOf(step));
      // Steps that share a line would tint it again and again.
      const isCovered = (range: vscode.Range, at: number): boolean =>
        range.end.line === ranges[at - 1]?.end.line;
      editor.setDecorations(
        tint,
        ranges.filter((range, at) => !isCovered(range, at)),
      );
      editor.setDecorations(
        gutter,
        ranges.map(({ start }) => new vscode.Range(start, start)),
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
    const isError = COLOURS[level] === "error";
    return {
      tint: create({
        isWholeLine: true,
        backgroundColor:
          COLOURS[level] === "unscored"
            ? undefined
            : new vscode.ThemeColor(`misstep.${COLOURS[level]}Background`),
        overviewRulerColor: levelColour(level),
        overviewRulerLane: isError ? vscode.OverviewRulerLane.Full : vscode.OverviewRulerLane.Left,
      }),
      gutter: create({ light, dark, gutterIconSize: "contain" }),
    };
  }
}
