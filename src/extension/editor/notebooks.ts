import * as vscode from "vscode";

const CELL_SCHEME = "vscode-notebook-cell";

export function cellOf(document: vscode.TextDocument): vscode.NotebookCell | undefined {
  if (document.uri.scheme !== CELL_SCHEME) return undefined;
  const notebook = vscode.workspace.notebookDocuments.find(({ uri }) => uri.path === document.uri.path);
  return notebook?.getCells().find((cell) => cell.document === document);
}

export function markdownCells(notebook: vscode.NotebookDocument): vscode.NotebookCell[] {
  return notebook.getCells().filter(({ kind }) => kind === vscode.NotebookCellKind.Markup);
}

/** The text of the Markdown cell before this one, which may hold its problem. */
export function textAbove({ notebook, index }: vscode.NotebookCell): string | undefined {
  return markdownCells(notebook)
    .findLast((cell) => cell.index < index && cell.document.getText().trim())
    ?.document.getText();
}

/** A Markdown cell has no text editor until it is edited. */
export function selectedCell(): vscode.NotebookCell | undefined {
  const editor = vscode.window.activeNotebookEditor;
  return editor && editor.notebook.cellCount > 0 ? editor.notebook.cellAt(editor.selection.start) : undefined;
}

export function revealCell({ index }: vscode.NotebookCell): void {
  const editor = vscode.window.activeNotebookEditor;
  if (!editor) return;
  editor.selection = new vscode.NotebookRange(index, index + 1);
  editor.revealRange(editor.selection, vscode.NotebookEditorRevealType.InCenterIfOutsideViewport);
}
