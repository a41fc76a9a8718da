import * as vscode from "vscode";
import type { Finding } from "../../checks/types";
import { stands } from "../../scoring/levels";
import type { Documents } from "./documents";
import type { RatedDocument } from "./rated-document";
import type { RatedSolution } from "./rated-solution";

/** Lists proved errors in Problems, with a quick fix where the right value is known. */
export function provideDiagnostics(documents: Documents): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection("misstep");
  const publish = documents.onChange((document) => {
    collection.set(
      document.uri,
      findingsIn(documents.get(document)).map(({ diagnostic }) => diagnostic),
    );
  });
  const fixes = vscode.languages.registerCodeActionsProvider(
    "*",
    {
      provideCodeActions(document, range) {
        return findingsIn(documents.get(document)).flatMap(
          ({ solution, step, finding: { fix }, diagnostic }) => {
            if (!fix || !diagnostic.range.intersection(range)) return [];
            const wrong = solution.rangeOf(step, fix.span);
            const action = new vscode.CodeAction(
              `Change ${document.getText(wrong)} to ${fix.text}`,
              vscode.CodeActionKind.QuickFix,
            );
            action.edit = new vscode.WorkspaceEdit();
            action.edit.replace(document.uri, wrong, fix.text);
            return Object.assign(action, { diagnostics: [diagnostic], isPreferred: true });
          },
        );
      },
    },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
  return vscode.Disposable.from(collection, publish, fixes);
}

interface Listed {
  solution: RatedSolution;
  step: number;
  finding: Finding;
  diagnostic: vscode.Diagnostic;
}

function findingsIn(rated: RatedDocument | undefined): Listed[] {
  return !rated || rated.isStale ? [] : rated.solutions.flatMap(findingsOf);
}

function findingsOf(solution: RatedSolution): Listed[] {
  return (solution.subject.known.checks ?? []).flatMap(({ findings }, step) =>
    findings.map((finding) => {
      const diagnostic = new vscode.Diagnostic(
        solution.rangeOf(step, finding.span),
        finding.message + (stands(finding) ? "" : ` (corrected in step ${finding.corrected_at! + 1})`),
        vscode.DiagnosticSeverity[stands(finding) ? "Error" : "Information"],
      );
      return {
        solution,
        step,
        finding,
        diagnostic: Object.assign(diagnostic, { source: "Misstep", code: finding.kind }),
      };
    }),
  );
}
