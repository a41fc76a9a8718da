import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { DOCUMENT_PLACE, keysElsewhere } from "../../labels/places";
import { parseCell } from "../../solution/cells";
import { type ParsedSolution, solutionOf } from "../../solution/parse";
import { parseSelection } from "../../solution/selection";
import { type Layout, parseSolutions } from "../../solution/several";
import { type LeftOut, leftOutOf } from "../../solution/sheet/left-out";
import type { Span } from "../../solution/types";
import type { Context } from "../context";
import { setting } from "../settings";
import { Subject, type SubjectSpec } from "../subject";
import { cellOf, textAbove } from "./notebooks";
import { RatedSolution } from "./rated-solution";

const PAUSE_MS = 350;
const RATING_HEAD_START_MS = 700;
/** How far before a selection its problem is looked for. */
const CONTEXT_LENGTH = 3000;

/** A document, or a selection of it, whose solutions are rated, and rated again after each edit. */
export class RatedDocument {
  /** Never empty. */
  solutions: RatedSolution[] = [];
  /** The one at the cursor, which commands and the panel are about. */
  focused = 0;
  /** What starts a problem, where the user has corrected the guess. */
  layout: Layout = "auto";
  /** The text of a whole file that belongs to no solution. */
  leftOut: LeftOut[] = [];
  private pause?: NodeJS.Timeout;
  private telling?: NodeJS.Immediate;
  /** Subjects whose work was stopped by an edit. */
  private readonly spent = new WeakSet<Subject>();
  private readonly logWatcher?: vscode.FileSystemWatcher;

  constructor(
    private readonly context: Context,
    readonly document: vscode.TextDocument,
    private readonly onChange: () => void,
    /** The part that is rated, if not all. It moves with the edits. */
    public selection?: Span,
  ) {
    this.reread();
    if (!this.path) return;
    // Another window, or git, may write to the log.
    this.logWatcher = vscode.workspace.createFileSystemWatcher(
      new vscode.RelativePattern(dirname(this.path), "*.labels.jsonl"),
    );
    for (const event of [
      this.logWatcher.onDidChange,
      this.logWatcher.onDidCreate,
      this.logWatcher.onDidDelete,
    ]) {
      event(() => this.solutions.forEach(({ subject }) => subject.loadLabels()));
    }
  }

  get parsed(): ParsedSolution {
    return this.solutions[this.focused].parsed;
  }

  get subject(): Subject {
    return this.solutions[this.focused].subject;
  }

  /** A cell's labels are kept beside its notebook. */
  get path(): string | undefined {
    const { uri } = cellOf(this.document)?.notebook ?? this.document;
    return uri.scheme === "file" ? uri.fsPath : undefined;
  }

  get name(): string {
    return basename(this.document.fileName);
  }

  /** The text has changed since the solutions were read: nothing of theirs may be shown as current. */
  get isStale(): boolean {
    return this.pause !== undefined;
  }

  /** The first solution with a marked step, from the one at the cursor on and around; −1 for none. */
  get nearestMarked(): number {
    const marked = this.solutions.flatMap(({ subject }, at) => (subject.firstMarked >= 0 ? at : []));
    return marked.find((at) => at >= this.focused) ?? marked[0] ?? -1;
  }

  edited(changes: readonly vscode.TextDocumentContentChangeEvent[] = []): void {
    const wasStale = this.isStale;
    for (const change of changes) this.selection &&= movedBy(change, this.selection);
    this.spent.add(this.subject);
    this.subject.dispose();
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.reread(), PAUSE_MS);
    if (!wasStale) this.onChange();
  }

  /** For a command, which cannot wait out the pause. */
  current(): this {
    if (this.isStale) this.reread();
    return this;
  }

  /** After an edit, the solutions that it left as they were keep what is known of them. */
  reread(): void {
    const keyOf = ({ problem, conversation, steps, text, place }: SubjectSpec): string =>
      JSON.stringify([problem, conversation, steps, text?.trim(), place]);
    const old = this.solutions.map(({ subject }) => subject);
    const kept = new Map(
      old.filter((each) => this.isStale && !this.spent.has(each)).map((each) => [keyOf(each.spec), each]),
    );
    clearTimeout(this.pause);
    this.pause = undefined;
    this.solutions = this.read().map(({ parsed, spec }) => {
      const subject = kept.get(keyOf(spec)) ?? new Subject(this.context, spec, () => this.tell());
      subject.spec.elsewhere = spec.elsewhere;
      return new RatedSolution(this.document, parsed, subject);
    });
    const isWhole = !this.selection && !cellOf(this.document);
    this.leftOut = isWhole
      ? leftOutOf(
          this.document.getText(),
          this.solutions.map(({ parsed }) => parsed),
        )
      : [];
    const subjects = this.solutions.map(({ subject }) => subject);
    for (const subject of old) if (!subjects.includes(subject)) subject.dispose();
    const cursor = vscode.window.visibleTextEditors.find(({ document }) => document === this.document)
      ?.selection.active;
    this.focused = cursor ? this.solutionAt(cursor) : Math.min(this.focused, subjects.length - 1);
    const fresh = [...new Set([this.subject, ...subjects])].filter((subject) => !old.includes(subject));
    if (fresh.length === 0) this.tell();
    // In a turn of its own, since starting an engine holds up the extension host about as long as parsing does.
    setImmediate(async () => {
      // Labels need the other engine process, whose start would slow the first ratings.
      await Promise.race([Promise.all(fresh.map((subject) => subject.rate())), sleep(RATING_HEAD_START_MS)]);
      await Promise.all([
        ...subjects.map((each) => each.loadLabels()),
        ...fresh.map((each) => each.loadImages()),
      ]);
    });
  }

  splitAs(layout: Layout): ParsedSolution[] {
    return parseSolutions(this.document.getText(), setting("splitBy", this.document), false, layout);
  }

  /** The solution that a position is in, or the last one before it. */
  solutionAt(position: vscode.Position): number {
    const offset = this.document.offsetAt(position);
    // Above an answer key, a problem is far from its steps.
    const asked = this.solutions.findIndex(
      ({ parsed: { problem } }) => problem.start <= offset && offset < problem.end,
    );
    if (asked >= 0) return asked;
    return Math.max(
      0,
      this.solutions.findLastIndex(({ parsed }) => parsed.span.start <= offset),
    );
  }

  focus(solution: number): void {
    if (solution === this.focused || !this.solutions[solution]) return;
    this.focused = solution;
    this.onChange();
  }

  stepAt(position: vscode.Position): number | undefined {
    return this.solutions[this.focused].stepHolding(position);
  }

  rangeOf(step: number, within?: Span): vscode.Range {
    return this.solutions[this.focused].rangeOf(step, within);
  }

  rangeWithin(passage: Span, within?: Span): vscode.Range {
    return this.solutions[this.focused].rangeWithin(passage, within);
  }

  /** Selects the range in the editors that show this document. */
  reveal(range: vscode.Range): void {
    for (const editor of vscode.window.visibleTextEditors.filter(
      ({ document }) => document === this.document,
    )) {
      editor.selection = new vscode.Selection(range.start, range.end);
      editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  revealStep(step: number): void {
    this.reveal(this.rangeOf(step, { start: 0, end: 0 }));
  }

  dispose(): void {
    clearTimeout(this.pause);
    clearImmediate(this.telling);
    for (const { subject } of this.solutions) subject.dispose();
    this.logWatcher?.dispose();
  }

  /** Many solutions' news come in bursts, and each would redraw them all. */
  private tell(): void {
    if (this.solutions.length < 2) return this.onChange();
    clearImmediate(this.telling);
    this.telling = setImmediate(this.onChange);
  }

  private read(): { parsed: ParsedSolution; spec: SubjectSpec }[] {
    const { document, selection, path } = this;
    const mode = setting("splitBy", document);
    const cell = cellOf(document);
    const textOf = (start: number, end: number): string =>
      document.getText(new vscode.Range(document.positionAt(start), document.positionAt(end)));
    const found = selection
      ? parseSelection(
          textOf(selection.start, selection.end),
          selection.start,
          textOf(Math.max(0, selection.start - CONTEXT_LENGTH), selection.start),
          mode,
        )
      : cell
        ? parseCell(document.getText(), textAbove(cell), mode)
        : this.splitAs(this.layout);
    const within = selection ? " selection" : cell ? ` cell ${cell.index + 1}` : "";
    const elsewhere = keysElsewhere(found.map(solutionOf));
    return found.map((parsed, at) => ({
      parsed,
      spec: {
        ...solutionOf(parsed),
        text: textOf(Math.max(parsed.problem.end, parsed.span.start), parsed.span.end),
        path,
        elsewhere: elsewhere[at],
        place: DOCUMENT_PLACE + within + (at > 0 ? ` ${at + 1}` : ""),
        where: found.length > 1 ? { row: at } : undefined,
        imagePlace: path ? this.context.imagePlace(path) : undefined,
      },
    }));
  }
}

/** Text that is typed at either end of the span becomes part of it. */
function movedBy(
  { rangeOffset, rangeLength, text }: vscode.TextDocumentContentChangeEvent,
  { start, end }: Span,
): Span {
  const [oldEnd, growth] = [rangeOffset + rangeLength, text.length - rangeLength];
  return {
    start: start <= rangeOffset ? start : start >= oldEnd ? start + growth : rangeOffset,
    end: end < rangeOffset ? end : end >= oldEnd ? end + growth : rangeOffset + text.length,
  };
}
