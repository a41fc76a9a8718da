import * as vscode from "vscode";
import { macrosOf } from "../../solution/macros";
import { keepingMarker } from "../../solution/step-marker";
import type { Context } from "../context";
import type { Documents } from "../editor/documents";
import { selectedCell } from "../editor/notebooks";
import { problemTabs } from "../editor/problem-tabs";
import type { RatedDocument } from "../editor/rated-document";
import { undoIn } from "../editor/undo";
import type { FromPanel, ToPanel } from "../webview-protocol";
import { ShownSubjects } from "./shown-subjects";
import { connectWebview } from "./webview";

const VIEW_TYPE = "misstep.steps";

/** The panel beside the editor. It shows the solution that was last active, and shares its cursor. */
export class StepsPanel {
  private panel?: vscode.WebviewPanel;
  private post?: (message: ToPanel) => void;
  private document = vscode.window.activeTextEditor?.document;
  /** The id of the solution that the panel was last sent. */
  private sent?: number;
  private readonly shownSubjects = new ShownSubjects();
  private step?: number;
  private sending?: NodeJS.Timeout;
  /** Steps that the panel has sent the editor to, whose selection events must not move the panel back. */
  private echoes: number[] = [];

  constructor(
    private readonly context: Context,
    private readonly documents: Documents,
  ) {
    context.own(documents.onChange((document) => document === this.document && this.sendSoon()));
    context.own(
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.follow(editor.document)),
    );
    context.own(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.sendCursor(textEditor)),
    );
    context.own(
      vscode.window.onDidChangeNotebookEditorSelection(() => {
        const cell = selectedCell();
        if (cell?.kind === vscode.NotebookCellKind.Markup) this.follow(cell.document);
      }),
    );
    context.own(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel) => this.adopt(panel),
      }),
    );
  }

  /** The document on show, also while the panel has the focus and no editor is active. */
  get shown(): vscode.TextDocument | undefined {
    return this.document?.isClosed ? undefined : this.document;
  }

  get isActive(): boolean {
    return this.panel?.active ?? false;
  }

  show(document: vscode.TextDocument | undefined, takeFocus: boolean): void {
    if (document) this.follow(document);
    if (this.panel) return this.panel.reveal(undefined, !takeFocus);
    const placement = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !takeFocus };
    this.adopt(
      vscode.window.createWebviewPanel(VIEW_TYPE, "Steps", placement, {
        retainContextWhenHidden: true,
        enableFindWidget: true,
      }),
    );
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel = panel;
    this.document ??= vscode.window.visibleTextEditors[0]?.document;
    this.post = connectWebview<ToPanel, FromPanel>(this.context, panel, "panel", {
      ready: () => this.follow(this.document, true),
      receive: async (message) => {
        const answer = await this.act(message);
        // The next key may depend on what this one changed.
        if (this.sending) this.send();
        return answer;
      },
      target: () => this.shown?.uri,
    });
    panel.onDidDispose(() => (this.panel = this.post = undefined));
  }

  private follow(document: vscode.TextDocument | undefined, isFresh = false): void {
    // An output channel or a diff that takes the focus is no reason to put the solution away.
    const isEditable = document && ["file", "untitled"].includes(document.uri.scheme);
    if (!isFresh && (document === this.document || !(isEditable || this.documents.get(document)))) return;
    this.document = document;
    this.step = undefined;
    this.send();
    for (const editor of vscode.window.visibleTextEditors) this.sendCursor(editor);
  }

  /** Once for a burst of changes, and not in the turn that draws the marks: a long trace makes both slow. */
  private sendSoon(): void {
    clearTimeout(this.sending);
    this.sending = setTimeout(() => this.send());
  }

  private send(): void {
    clearTimeout(this.sending);
    this.sending = undefined;
    const rated = this.documents.get(this.document);
    this.shownSubjects.add(rated?.subject);
    const source = this.shown ? vscode.workspace.asRelativePath(this.shown.uri) : null;
    this.post?.({
      type: "solution",
      source,
      solution: rated?.subject.view(!rated.selection) ?? null,
      isStale: rated?.isStale ?? false,
      problems: rated ? problemTabs(rated) : [],
      macros: rated ? macrosOf(rated.document.getText()) : {},
    });
    if (rated?.subject.id === this.sent) return;
    [this.sent, this.step, this.echoes] = [rated?.subject.id, undefined, []];
    for (const editor of vscode.window.visibleTextEditors) this.sendCursor(editor);
  }

  private sendCursor({ document, selection }: vscode.TextEditor): void {
    const rated = this.post && document === this.document ? this.documents.get(document) : undefined;
    const step = rated?.isStale ? undefined : rated?.stepAt(selection.active);
    if (step === undefined) return;
    const echo = this.echoes.indexOf(step);
    this.echoes = echo < 0 ? [] : this.echoes.slice(echo + 1);
    if (echo < 0 && step !== this.step) this.post?.({ type: "cursor", step: (this.step = step) });
  }

  private async act({ id, action, cursor }: FromPanel): Promise<unknown> {
    const rated = this.documents.get(this.document);
    if (rated && action.type === "undo") return this.undo(rated);
    if (rated?.subject.id !== id || rated.isStale) return this.shownSubjects.actLate(id, action, cursor);
    switch (action.type) {
      case "cursor":
        this.echoes.push((this.step = action.step));
        return rated.revealStep(action.step);
      case "showProblem":
        rated.focus(action.problem);
        return rated.revealStep(0);
      case "reveal": {
        const { place } = action;
        return rated.reveal(
          rated.rangeWithin(
            place.part === "step" ? rated.parsed.steps[place.step] : rated.parsed.problem,
            place.span,
          ),
        );
      }
      case "replaceStep": {
        const edit = new vscode.WorkspaceEdit();
        edit.replace(
          rated.document.uri,
          rated.rangeOf(action.step),
          keepingMarker(rated.parsed.steps[action.step].text, action.text),
        );
        return vscode.workspace.applyEdit(edit);
      }
      default:
        return rated.subject.act(action, cursor);
    }
  }

  /** The editor may be hidden, or its cursor there already, so the panel does not wait to hear from it. */
  private async undo(rated: RatedDocument): Promise<void> {
    const step = await undoIn(this.context, rated.current());
    this.send();
    if (step === undefined) return;
    this.echoes.push((this.step = step));
    this.post?.({ type: "cursor", step });
  }
}
