import { LRUCache } from "lru-cache";
import * as vscode from "vscode";
import { firstMarked, stepLevels } from "../../scoring/levels";
import type { Rating, StepLevel } from "../../scoring/types";
import { isCancellation, messageOf } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Context } from "../context";
import { onSettingsChange, setting } from "../settings";
import { levelColour } from "./decorations";
import { asMarkdownText, commandLink } from "./hover";

const OWN_FILE = /\.(?:labels|scores|judged|asked|rollouts)\.jsonl$/i;
const PAUSE_MS = 150;
const LONGEST_LINE = 1_000_000;

interface Summary {
  text: string;
  level: StepLevel;
  detail: string;
}

/** Rates the visible rows of a JSONL file. The summary goes first, since VS Code stops drawing a long line. */
export class RowSummaries {
  private readonly type = vscode.window.createTextEditorDecorationType({
    before: { margin: "0 1ch 0 0", width: "15ch" },
  });
  private readonly summaries = new LRUCache<string, Summary>({ max: 5000 });
  private pause?: NodeJS.Timeout;
  private controller?: AbortController;

  constructor(private readonly context: Context) {
    const forget = (): void => {
      this.summaries.clear();
      this.refresh();
    };
    context.own(this.type);
    context.own(context.onModelsChange(forget));
    context.own(onSettingsChange(["rowSummaries", "splitBy"], forget));
    context.own(vscode.window.onDidChangeVisibleTextEditors(() => this.refresh()));
    context.own(
      vscode.window.onDidChangeTextEditorVisibleRanges(
        ({ textEditor }) => isJsonl(textEditor.document) && this.refresh(),
      ),
    );
    context.own(
      vscode.workspace.onDidChangeTextDocument(({ document }) => isJsonl(document) && this.refresh()),
    );
    this.refresh();
  }

  dispose(): void {
    clearTimeout(this.pause);
    this.controller?.abort();
  }

  private refresh(): void {
    this.dispose();
    const editors = vscode.window.visibleTextEditors.filter(({ document }) => isJsonl(document));
    for (const editor of editors) this.draw(editor);
    const { signal } = (this.controller = new AbortController());
    this.pause = setTimeout(() => {
      for (const editor of editors)
        this.rateVisible(editor, signal).catch(
          (error) => isCancellation(error) || this.context.log.warn(messageOf(error)),
        );
    }, PAUSE_MS);
  }

  private async rateVisible(editor: vscode.TextEditor, signal: AbortSignal): Promise<void> {
    const lines = visibleRows(editor)
      .map(({ text }) => text)
      .filter((text) => !this.summaries.has(fingerprint(text)));
    if (lines.length === 0) return;
    const { models } = this.context;
    const rater = await models.rater();
    const params = {
      ...rater,
      model: { ...rater.model, imagePlace: this.context.imagePlace(editor.document.uri.fsPath) },
      lines,
      read: this.context.source(editor.document.uri.fsPath).read,
    };
    await models.call("rateLines", params, {
      signal,
      onUpdate: ({ line, summary }) => {
        this.summaries.set(fingerprint(line), summaryOf(summary));
        this.draw(editor);
      },
    });
  }

  private draw(editor: vscode.TextEditor): void {
    const rows = visibleRows(editor).map((line) => ({
      line,
      summary: this.summaries.get(fingerprint(line.text)),
    }));
    // A file with no solution in sight is some other kind of JSONL, and is left alone.
    const isDataset = rows.some(({ summary }) => summary && summary.level !== "unscored");
    const decorations = (isDataset ? rows : []).map(({ line, summary }): vscode.DecorationOptions => {
      const link = new vscode.MarkdownString(
        commandLink("Open this row", "openDataset", editor.document.uri.toString(), {
          line: line.lineNumber + 1,
        }),
      );
      link.isTrusted = { enabledCommands: ["misstep.openDataset"] };
      return {
        range: new vscode.Range(line.range.start, line.range.start.translate(0, 1)),
        hoverMessage: [new vscode.MarkdownString(asMarkdownText(summary?.detail ?? "")), link],
        renderOptions: {
          before: { contentText: summary?.text ?? "…", color: levelColour(summary?.level ?? "unscored") },
        },
      };
    });
    editor.setDecorations(this.type, decorations);
  }
}

function isJsonl({ fileName, uri }: vscode.TextDocument): boolean {
  return uri.scheme === "file" && /\.(?:jsonl|ndjson)$/i.test(fileName) && !OWN_FILE.test(fileName);
}

function visibleRows({ document, visibleRanges }: vscode.TextEditor): vscode.TextLine[] {
  if (!setting("rowSummaries", document)) return [];
  const numbers = visibleRanges.flatMap(({ start, end }) =>
    Array.from({ length: end.line - start.line + 2 }, (_, at) => start.line + at),
  );
  const lines = numbers
    .filter((number) => number < document.lineCount)
    .map((number) => document.lineAt(number));
  return lines.filter(({ text }) => /^[[{]./.test(text) && text.length < LONGEST_LINE);
}

function summaryOf(result: Rating[] | string): Summary {
  if (typeof result === "string") return { text: "! bad row", level: "unscored", detail: result };
  const [worst] = result.toSorted((a, b) => (a.score ?? 2) - (b.score ?? 2));
  const levels = stepLevels(worst);
  const step = firstMarked(levels);
  const score = worst.score?.toFixed(2) ?? "–";
  const source = `${worst.model}${worst.triage ? " (rough estimate)" : ""}${result.length > 1 ? `, on the worst of ${result.length} responses` : ""}`;
  if (step < 0 && worst.outcome && worst.score !== null && !worst.lowConfidence)
    return {
      text: `  ${score}`,
      level: worst.score < worst.threshold ? "unsure" : "calm",
      detail: `${source}: the score of the whole response.`,
    };
  if (step < 0) {
    const isJudged = !levels.includes("unscored");
    return {
      text: `${isJudged ? "✓" : "?"} ${score}`,
      level: isJudged ? "calm" : "unsure",
      detail: `${source}: ${worst.lowConfidence ?? (isJudged ? "no likely error." : "not every step is scored.")}`,
    };
  }
  const why = worst.steps[step].findings[0]?.message ?? "the likely first error.";
  return {
    text: `✗ ${score} step ${step + 1}`,
    level: levels[step],
    detail: `${source}. Step ${step + 1}: ${why}`,
  };
}
