import * as vscode from "vscode";
import type { SectionKind } from "../../trace/types";
import type { Documents } from "./documents";
import type { RatedSolution } from "./rated-solution";

const KINDS: Record<SectionKind, [words: string, symbol: keyof typeof vscode.SymbolKind]> = {
  setup: ["Setting up", "Module"],
  attempt: ["Attempt", "Method"],
  check: ["Check", "Boolean"],
  revision: ["Going back", "Event"],
  loop: ["Loop", "Array"],
  reply: ["Reply", "Key"],
};

/** Gives a trace's sections to the editor's outline, breadcrumbs and folding. */
export function provideOutlines(documents: Documents): vscode.Disposable {
  const providers = new Map<vscode.TextDocument, { shown: string; registration: vscode.Disposable }>();
  // A provider for all text would take folding by indentation from every other file. And VS Code asks for symbols
  // again only after an edit, or when a provider is added: so each trace has its own, anew for each shape.
  const following = documents.onChange((document) => {
    const rated = documents.get(document);
    if (rated && (rated.isStale || !rated.subject.known.checks)) return;
    const symbols = rated?.solutions.flatMap(symbolsOf) ?? [];
    const shown = JSON.stringify(symbols.map(({ name, range, children }) => [name, range, children.length]));
    if (providers.get(document)?.shown === shown) return;
    providers.get(document)?.registration.dispose();
    providers.delete(document);
    if (symbols.length > 0)
      providers.set(document, {
        shown,
        registration: register(document, symbols, rated!.solutions.flatMap(foldsOf)),
      });
  });
  return new vscode.Disposable(() =>
    [following, ...[...providers.values()].map((each) => each.registration)].forEach((each) =>
      each.dispose(),
    ),
  );
}

function register(
  document: vscode.TextDocument,
  symbols: vscode.DocumentSymbol[],
  folds: vscode.FoldingRange[],
): vscode.Disposable {
  const selector = {
    scheme: document.uri.scheme,
    language: document.languageId,
    pattern: document.uri.fsPath.replace(/[[\]{}*?]/g, "?"),
  };
  return vscode.Disposable.from(
    vscode.languages.registerDocumentSymbolProvider(
      selector,
      { provideDocumentSymbols: (asked) => (asked === document ? symbols : undefined) },
      { label: "Misstep" },
    ),
    vscode.languages.registerFoldingRangeProvider(selector, {
      provideFoldingRanges: (asked) => (asked === document ? folds : undefined),
    }),
  );
}

const spanOf = (rated: RatedSolution, from: number, to: number): vscode.Range =>
  rated.rangeOf(from).union(rated.rangeOf(to - 1));

function symbolsOf(rated: RatedSolution): vscode.DocumentSymbol[] {
  const { trace, checks } = rated.subject.known;
  const symbol = (
    name: string,
    kind: keyof typeof vscode.SymbolKind,
    from: number,
    to = from + 1,
  ): vscode.DocumentSymbol => {
    const steps = to - from > 1 ? `steps ${from + 1} to ${to}` : `step ${from + 1}`;
    return new vscode.DocumentSymbol(
      name,
      steps,
      vscode.SymbolKind[kind],
      spanOf(rated, from, to),
      rated.rangeOf(from, { start: 0, end: 0 }),
    );
  };
  return (trace?.sections ?? []).map(({ start, kind, title }, at) => {
    const end = trace!.sections[at + 1]?.start ?? rated.parsed.steps.length;
    const turns = trace!.loops.find((loop) => loop.start === start)?.turns;
    const section = symbol(
      `${KINDS[kind][0]}${turns ? ` × ${turns}` : ""}: ${title.replace(/\\[()[\]]/g, "")}`,
      KINDS[kind][1],
      start,
      end,
    );
    const answers = trace!.answers.filter(({ step }) => step >= start && step < end);
    section.children = [
      ...answers.map(({ step, answer }) => symbol(`Answer: ${answer}`, "Constant", step)),
      ...checks!
        .slice(start, end)
        .flatMap(({ findings }, step) =>
          findings.map(({ message, corrected_at }) =>
            symbol(`${corrected_at == null ? "Wrong" : "Corrected"}: ${message}`, "Operator", start + step),
          ),
        ),
    ];
    return section;
  });
}

/** Each section folds, and a loop also folds to its first turn. */
function foldsOf(rated: RatedSolution): vscode.FoldingRange[] {
  const { sections = [], loops = [] } = rated.subject.known.trace ?? {};
  const spans = [
    ...sections.map(({ start }, at) =>
      spanOf(rated, start, sections[at + 1]?.start ?? rated.parsed.steps.length),
    ),
    ...loops
      .filter((loop) => loop.repeats_from < loop.end)
      .map((loop) => spanOf(rated, loop.repeats_from, loop.end)),
  ];
  return spans.map(
    ({ start, end }) => new vscode.FoldingRange(start.line, end.line, vscode.FoldingRangeKind.Region),
  );
}
