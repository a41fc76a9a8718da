import type * as vscode from "vscode";
import type { Rating } from "../scoring/types";
import { offerToAgents } from "./agents";
import { registerCommands } from "./commands";
import { Context } from "./context";
import { publishCudaState } from "./cuda-offer";
import { Decorations } from "./editor/decorations";
import { provideDiagnostics } from "./editor/diagnostics";
import { Documents } from "./editor/documents";
import { provideHovers } from "./editor/hover";
import { provideOutlines } from "./editor/outline";
import { RowSummaries } from "./editor/row-summaries";
import { provideStepNotes } from "./editor/step-notes";
import { StatusBar } from "./editor/status-bar";
import { followRenames } from "./renames";
import { DatasetEditor } from "./views/dataset-editor";
import { StepsPanel } from "./views/steps-panel";

/** For other extensions. */
export interface Api {
  /** Null unless the document is rated and the rating is of its present text. */
  ratingOf(document: vscode.TextDocument): Rating | null;
  /** Fires when what Misstep shows for a document changes. */
  onDidChange: vscode.Event<vscode.TextDocument>;
}

export function activate(extension: vscode.ExtensionContext): Api {
  const context = new Context(extension);
  const documents = context.own(new Documents(context));
  new Decorations(context, documents);
  context.own(provideStepNotes(documents));
  new StatusBar(context, documents);
  context.own(new RowSummaries(context));
  context.own(provideHovers(documents));
  context.own(provideDiagnostics(documents));
  context.own(provideOutlines(documents));
  context.own(followRenames(context));
  context.own(offerToAgents(context));
  publishCudaState();
  registerCommands({
    context,
    documents,
    panel: new StepsPanel(context, documents),
    datasets: new DatasetEditor(context),
  });

  return {
    ratingOf(document) {
      const rated = documents.get(document);
      return rated && !rated.isStale ? rated.subject.known.rating : null;
    },
    onDidChange: documents.onChange,
  };
}
