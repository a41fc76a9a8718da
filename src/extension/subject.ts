import type * as vscode from "vscode";
import type { Attempt } from "../datasets/types";
import { type CallOptions, EngineCrash } from "../engine/client";
import type { LabelEdit, LabelTarget } from "../engine/protocol";
import type { ExplainSubject, Explanation } from "../judge/types";
import type { Examined } from "../samples/examine";
import type { Surroundings } from "../labels/types";
import { firstMarked, stands, stepLevels } from "../scoring/levels";
import type { Rating, ScorerInfo, StepLevel } from "../scoring/types";
import type { Suggestions } from "../search/types";
import { problemOf, solutionOf } from "../solution/problem";
import { resultsOf } from "../solution/run";
import type { Solution } from "../solution/types";
import { InputError, isCancellation, messageOf, RunError } from "../support/errors";
import { offerEditorModels } from "./commands/editor-choices";
import type { Context } from "./context";
import type { Whereabouts } from "./labelling";
import { findInRun, movesOf, PAGE } from "./run-view";
import { onSettingsChange, setting } from "./settings";
import type { Asking, SolutionAction, SolutionView } from "./webview-protocol";

export interface SubjectSpec extends ExplainSubject {
  /** The file that it is in; none for a buffer that was never saved. */
  path?: string;
  place: string;
  where?: Whereabouts;
  goldAnswer?: string;
  /** The reasoning with its thinking tags, where there is no `attempt` to hold it. */
  text?: string;
  attempt?: Attempt;
  pair?: [string, string];
  /** What else its document holds. It changes with edits to the other solutions. */
  elsewhere?: string[];
}

type Known = Pick<
  SolutionView,
  | "rating"
  | "ratingError"
  | "checks"
  | "trace"
  | "labeller"
  | "labels"
  | "labelError"
  | "images"
  | "explanation"
  | "answers"
  | "suggestions"
> & { model?: ScorerInfo };

let nextId = 0;

/** One fixed text of a solution, and all that is learnt about it. When the text changes, a new one takes its place. */
export class Subject {
  readonly id = nextId++;
  readonly solution: Solution;
  known: Known;
  private readonly work = new Map<"rating" | "explanation" | "suggestions", AbortController>();
  private readonly subscriptions: vscode.Disposable[];
  private isDisposed = false;
  private isAskedFor = false;

  constructor(
    private readonly context: Context,
    readonly spec: SubjectSpec,
    private readonly onChange: () => void,
  ) {
    this.solution = solutionOf(spec, spec.steps);
    const labels = { steps: spec.steps.map(() => ({ others: [] })), flagged: false, preference: null };
    this.known = { rating: null, checks: null, labeller: "", labels, images: [] };
    this.subscriptions = [
      context.onModelsChange(() => {
        this.isAskedFor = false;
        void this.rate();
      }),
      // One judge's failure says nothing of the next.
      onSettingsChange(["judge.model"], () =>
        this.update(this.known.explanation?.error ? { explanation: { running: false } } : {}),
      ),
      context.labelling.onChange((path) => path === spec.path && void this.loadLabels()),
    ];
  }

  get levels(): StepLevel[] {
    const { rating, checks } = this.known;
    return rating
      ? stepLevels(rating)
      : this.spec.steps.map((_, step) => (checks?.[step].findings.some(stands) ? "proved" : "unscored"));
  }

  /** The first step that is proved or likely to be wrong; −1 for none. */
  get firstMarked(): number {
    return firstMarked(this.levels);
  }

  /** A judge is the rater, and the built-in model stands in until it is asked. */
  get awaitsJudge(): boolean {
    return this.context.models.awaitsAsking && !this.isAskedFor && this.known.rating?.triage !== false;
  }

  /** Takes a rating from a score file, or a fresh one. */
  showRating(rating: Rating, model?: ScorerInfo): void {
    const answerCorrect = rating.answerCorrect ?? this.spec.attempt?.correct ?? null;
    this.update({ model, checks: rating.steps, trace: rating.trace, rating: { ...rating, answerCorrect } });
  }

  showAnswers(answers: SolutionView["answers"]): void {
    this.update({ answers });
  }

  /** Only a rating that the user asks for goes to a judge, and an unasked one does not push it aside. */
  async rate(isAsked = false, isRetry = false): Promise<void> {
    if (this.isDisposed || (this.isAskedFor && !isAsked)) return;
    this.isAskedFor = isAsked;
    const signal = this.begin("rating");
    this.update({ rating: null, ratingError: undefined, model: undefined });
    try {
      const params = {
        ...(await this.context.models.rater()),
        solution: { ...this.solution, imagePlace: this.spec.imagePlace },
        goldAnswer: this.spec.goldAnswer,
        text: this.spec.attempt?.text ?? this.spec.text,
      };
      const onUpdate = ({ checks, trace }: Partial<Examined>): void =>
        this.update({ ...(checks && { checks }), trace });
      const onNotice = (notice: string): void => this.context.log.info(notice);
      const { rating, model } = await this.context.models.call("rate", params, {
        signal,
        onUpdate,
        onNotice,
        isAsked,
      });
      this.showRating(rating, model);
    } catch (error) {
      if (error instanceof EngineCrash && !isRetry) return this.rate(isAsked, true);
      if (!isCancellation(error)) this.update({ ratingError: messageOf(error) });
    }
  }

  async loadLabels(): Promise<void> {
    if (!this.spec.path) return;
    try {
      const [labels, labeller] = await Promise.all([
        this.context.labelling.read(this.target()),
        this.context.labeller(),
      ]);
      if (labeller !== this.known.labeller || JSON.stringify(labels) !== JSON.stringify(this.known.labels))
        this.update({ labels, labeller });
    } catch (error) {
      // A failed write is the graver news, and a restarted engine is asked again at the next change.
      if (isCancellation(error) || error instanceof EngineCrash || this.known.labelError) return;
      this.update({ labelError: messageOf(error) });
    }
  }

  async loadImages(): Promise<void> {
    if (!this.spec.images?.length && !this.spec.problem.includes("![")) return;
    const { problem, conversation, images, imagePlace } = this.spec;
    this.update({
      images: await this.context.files
        .call("readImages", { problem, conversation, images, imagePlace })
        .catch(() => []),
    });
  }

  /** Does what is the same wherever the solution is shown. The rest is for the view's host. An undo returns to `cursor`. */
  async act(action: SolutionAction, cursor?: number): Promise<unknown> {
    const { pair } = this.spec;
    const { steps, run } = this.solution;
    const asked = problemOf(this.spec);
    switch (action.type) {
      case "label":
        return this.edit({ steps: action.steps }, cursor ?? action.steps[0]?.step);
      case "firstError":
        return this.edit(
          { firstError: action.step, model: action.model },
          cursor ?? action.step ?? undefined,
        );
      case "flag":
        return this.edit({ kind: "flag", flagged: action.flagged, ...asked }, cursor);
      case "prefer":
        return (
          pair &&
          this.edit({ kind: "preference", verdict: action.verdict, ...asked, responses: pair }, cursor)
        );
      case "explain":
        return this.explain(action.step, action.fresh);
      case "suggest":
        return this.suggest(action.step);
      case "rate":
        return this.rate(true);
      case "find":
        return run && findInRun(steps, run, action.text);
      case "readResult":
        return run?.moves[action.step].evidence[action.at].text.slice(action.from, action.from + PAGE);
      case "stop":
        for (const kind of ["explanation", "suggestions"] as const) this.work.get(kind)?.abort();
    }
  }

  view(isEditable: boolean): SolutionView {
    const { goldAnswer, attempt } = this.spec;
    const { run, ...solution } = this.solution;
    const file = attempt && {
      labels: attempt.labels,
      softLabels: attempt.softLabels,
      alternatives: attempt.alternatives,
    };
    const hasJudge = setting("judge.model") !== "";
    return {
      id: this.id,
      ...solution,
      moves: run && movesOf(run),
      goldAnswer,
      file,
      ...this.known,
      levels: this.levels,
      firstMarked: this.firstMarked,
      isEditable,
      hasJudge,
      awaitsJudge: this.awaitsJudge,
    };
  }

  dispose(): void {
    this.isDisposed = true;
    for (const controller of this.work.values()) controller.abort();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  /** A failure shows beside the steps, and is thrown too: by then the view may have moved on. */
  private async edit(edit: LabelEdit, step?: number): Promise<void> {
    try {
      const labels = await this.context.labelling.edit(this.target(), edit, { ...this.spec.where, step });
      this.update({ labels, labelError: undefined });
    } catch (error) {
      const labelError = `The label was not saved. ${messageOf(error)}`;
      this.update({ labelError });
      throw new RunError(labelError, { cause: error });
    }
  }

  private async explain(step: number | undefined, fresh: boolean | undefined): Promise<void> {
    if (!setting("judge.model")) {
      // With no judge, the view answers with a checklist.
      this.update({ explanation: { running: false } });
      if (!(await offerEditorModels()) || this.isDisposed) return;
    }
    const subject = { ...this.solution, imagePlace: this.spec.imagePlace };
    await this.ask<Explanation>(
      "explanation",
      (explanation) => this.update({ explanation: { ...explanation, step } }),
      async (options) => {
        const judge = await this.context.models.judge();
        return this.context.models.call(
          "explain",
          { judge: { ...judge, options: { ...judge.options, fresh } }, subject, step },
          options,
        );
      },
    );
    const isWhole = step === undefined && !this.known.explanation?.error && !this.known.explanation?.running;
    if (isWhole && this.context.models.explainsAsItRates) await this.rate(true);
  }

  private suggest(step: number): Promise<void> {
    const { models } = this.context;
    return this.ask(
      "suggestions",
      (asking: Asking<Suggestions>) => this.update({ suggestions: { ...asking, step } }),
      async ({ signal }) =>
        models.call(
          "suggestSteps",
          { ...(await models.rater()), generator: await models.generator(), solution: this.solution, step },
          { signal },
        ),
    );
  }

  private async ask<T>(
    kind: "explanation" | "suggestions",
    show: (asking: Asking<T>) => void,
    call: (options: CallOptions<T>) => Promise<T>,
  ): Promise<void> {
    const signal = this.begin(kind);
    let partial: T | undefined;
    show({ running: true });
    try {
      show({
        running: false,
        result: await call({
          signal,
          onUpdate: (result) => show({ running: true, result: (partial = result) }),
        }),
      });
    } catch (error) {
      const isReplaced = this.work.get(kind)?.signal !== signal;
      if (!isReplaced)
        show({
          running: false,
          result: partial,
          error: isCancellation(error) ? "Stopped." : messageOf(error),
        });
    }
  }

  private begin(kind: "rating" | "explanation" | "suggestions"): AbortSignal {
    this.work.get(kind)?.abort();
    this.work.set(kind, new AbortController());
    return this.work.get(kind)!.signal;
  }

  private target(): LabelTarget & Surroundings {
    const { path, place, pair, attempt, elsewhere } = this.spec;
    if (!path) throw new InputError("Save this file first: its labels are kept in a log beside it.");
    // Megabytes of results need not go to the engine with each key press.
    const { run, ...solution } = this.solution;
    const file = attempt && {
      labels: attempt.labels,
      softLabels: attempt.softLabels,
      rollouts: attempt.rollouts,
    };
    return {
      path,
      solution: run ? { ...solution, results: resultsOf({ run }) } : solution,
      place,
      pair,
      file,
      elsewhere,
    };
  }

  private update(fields: Partial<Known>): void {
    this.known = { ...this.known, ...fields };
    if (!this.isDisposed) this.onChange();
  }
}
