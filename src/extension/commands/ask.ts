import * as vscode from "vscode";
import { InputError } from "../../support/errors";
import { type App, DATASET_NAME, fileOf, type Target } from "../app";
import { askText } from "../prompts";
import { AskPanel } from "../views/ask-panel";

export async function askQuestion(app: App, target: Target): Promise<void> {
  const path = await fileOf(app, target, "Ask a Question", () => true);
  const isDocument = !DATASET_NAME.test(path) && !app.datasets.viewOf(path);
  if (vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.fsPath === path))
    throw new InputError("Save this file first: Misstep reads it from disk.");
  new AskPanel(app, { path, isDocument });
}

export async function verifyColumn(app: App, target: Target): Promise<void> {
  const title = "Verify a Column";
  const path = await fileOf(app, target, title);
  const [asked] = (await app.context.files.call("listQuestions", { path })).asked;
  const column = await askText({
    title,
    prompt: "A column or a condition, such as ask.NAME, judge.verdict, likely_error or score < 0.5",
    value: asked ? `ask.${asked.question.name}` : "likely_error",
    validateInput: (text) => (text.trim() ? undefined : "Name a column."),
  });
  new AskPanel(app, { path, isDocument: false, column });
}
