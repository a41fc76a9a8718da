import { basename, dirname, join } from "node:path";
import * as vscode from "vscode";
import type { Question } from "../../ask/types";
import type { CallOptions } from "../../engine/client";
import type { Bench, ModelMethods } from "../../engine/protocol";
import { isCancellation, messageOf } from "../../support/errors";
import { progressNarrator } from "../../support/progress-text";
import { count } from "../../support/words";
import { type App, solutionOf } from "../app";
import { needLanguageModel } from "../commands/set-up-judge";
import { askFiles } from "../prompts";
import { setting } from "../settings";
import type { AskState, FromAsk } from "../webview-protocol";
import { connectWebview } from "./webview";

const TRIAL_SIZE = 20;
const DRAWN_AT_ONCE = 50;

export interface AskTarget {
  path: string;
  /** A solution file, whose steps are in a text editor. */
  isDocument: boolean;
  /** Opens the panel on verifying this column. */
  column?: string;
}

/** The panel in which a question is written, tried, run and verified. Closing it cancels a run. */
export class AskPanel {
  private state: AskState;
  private readonly post: (state: AskState) => void;
  private running?: AbortController;
  /** The files of the questions that are being edited, by name. */
  private readonly files = new Map<string, string | undefined>();

  constructor(
    private readonly app: App,
    private readonly target: AskTarget,
  ) {
    const { path, isDocument, column } = target;
    const title = `${column ? "Verify" : "Ask"}: ${basename(path)}`;
    const panel = vscode.window.createWebviewPanel("misstep.ask", title, vscode.ViewColumn.Beside, {
      retainContextWhenHidden: true,
      enableFindWidget: true,
    });
    this.state = { type: "ask", title, isDocument, column, known: { asked: [], builtIn: [] } };
    panel.onDidDispose(() => this.running?.abort());
    panel.onDidChangeViewState(() => panel.active && void this.followFilter().catch(() => undefined));
    this.post = connectWebview<AskState, FromAsk>(app.context, panel, "ask", {
      ready: () => void this.load().catch(app.context.report),
      receive: (message) => this.receive(message),
    });
  }

  private async load(): Promise<void> {
    const known = await this.app.context.files.call("listQuestions", { path: this.target.path });
    for (const { question, file } of known.asked) this.files.set(question.name, file);
    this.update({ known });
    await this.followFilter();
  }

  private async followFilter(): Promise<void> {
    this.update({ filter: (await this.app.datasets.viewOf(this.target.path)?.filter())?.where });
  }

  private update(change: Partial<AskState>): void {
    this.post((this.state = { ...this.state, ...change }));
  }

  private async receive(message: FromAsk): Promise<unknown> {
    const { context, datasets } = this.app;
    const { path } = this.target;
    const bench: Bench = { ...context.source(path), labeller: await context.labeller() };
    switch (message.type) {
      case "ask":
        return this.work((call) => this.ask(message, call));
      case "summarise":
        return this.work(async (call) =>
          context.models.call("summarise", { ...(await this.judgeParams()), name: message.name }, call),
        );
      case "stop":
        return this.running?.abort();
      case "results":
        return context.files.call("readQuestionResults", { ...bench, name: message.name });
      case "pickFile": {
        const [file] = await askFiles("Open a Question", { filters: { Questions: ["json"] } });
        const question = await context.files.call("readQuestion", { file });
        this.files.set(question.name, file);
        return question;
      }
      case "show":
        return this.show(message);
      case "filter":
        return (await datasets.open(path)).changeQuery({
          filters: [{ title: message.where, where: message.where }],
          search: "",
        });
      case "draw":
        return context.files.call("drawSamples", {
          ...bench,
          column: message.column,
          where: message.where,
          count: DRAWN_AT_ONCE,
        });
      case "saveAnswer":
        return context.files.call("saveAnswer", { ...bench, entry: message.entry });
      case "estimate": {
        const { column, where } = message;
        const params = { ...context.input([path]), column, where, labeller: bench.labeller };
        return (await context.models.call("estimate", params)).lines.map(({ estimate }) => estimate);
      }
    }
  }

  /** One piece of long work at a time. Its failure shows in the panel, and it then gives nothing. */
  private async work<T>(run: (call: CallOptions<never>) => Promise<T>): Promise<T | undefined> {
    if (this.running) return undefined;
    const { signal } = (this.running = new AbortController());
    const narrate = progressNarrator();
    this.update({ progress: "Starting", notice: undefined, error: undefined });
    try {
      return await run({
        signal,
        // Warnings about the file itself are already in its view.
        onNotice: (notice) => notice.startsWith(`${basename(this.target.path)}: `) || this.update({ notice }),
        onProgress: (progress) => this.update({ progress: narrate(progress) }),
      });
    } catch (error) {
      if (signal.aborted)
        this.update({ notice: "Stopped. The answers so far are kept, and running it again resumes." });
      else if (!isCancellation(error)) this.update({ error: messageOf(error) });
      return undefined;
    } finally {
      this.running = undefined;
      this.update({
        progress: undefined,
        ...(this.state.notice?.startsWith("Waiting") && { notice: undefined }),
      });
    }
  }

  private async judgeParams(): Promise<Omit<ModelMethods["ask"]["params"], "question">> {
    const { context } = this.app;
    await needLanguageModel(this.app, "judge");
    const { model, options } = await context.models.judge();
    return { ...context.input([this.target.path]), judge: model, maxTokens: options.maxTokens };
  }

  private async ask(
    { question: draft, mode, where }: FromAsk & { type: "ask" },
    call: CallOptions<never>,
  ): Promise<unknown> {
    const { context } = this.app;
    const params = await this.judgeParams();
    const { question, file } = await this.save(draft);
    const result = await context.models.call(
      "ask",
      {
        ...params,
        where,
        question: file,
        name: question.name,
        imageRoot: context.imagePlace(this.target.path).root,
        concurrency: setting("judge.concurrency") ?? undefined,
        try: mode === "try" ? TRIAL_SIZE : undefined,
        dryRun: mode === "cost",
        showPrompt: mode === "prompt",
      },
      call,
    );
    const { failed = 0, firstFailure } = result.summary ?? {};
    if (failed > 0)
      this.update({
        error: `${count(failed, "sample")} failed, and running it again retries them. ${firstFailure}`,
      });
    await this.load();
    void this.app.datasets.viewOf(this.target.path)?.openRow?.loadAnswers();
    return { ...result, question };
  }

  private async save(question: Question): Promise<{ question: Question; file: string }> {
    const { path } = this.target;
    const root = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path))?.uri.fsPath ?? dirname(path);
    const place = { folder: join(root, "questions"), file: this.files.get(question.name) };
    const saved = await this.app.context.files.call("saveQuestion", { question, ...place });
    this.files.set(saved.question.name, saved.file);
    return saved;
  }

  private async show({ row, sample, step, answer }: FromAsk & { type: "show" }): Promise<void> {
    const { path, isDocument } = this.target;
    if (!isDocument) return (await this.app.datasets.open(path)).show(row, sample, step);
    const uri = vscode.Uri.file(path);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.One, preserveFocus: true });
    const rated = await solutionOf(this.app, { uri: uri.toString(), solution: row });
    if (answer) rated.subject.showAnswers([answer]);
    rated.revealStep(step ?? 0);
  }
}
