import { parseSolution } from "../../solution/parse";
import { VERDICT_KEYS } from "../formats/attempts";
import { type Fields, normalKey, wordOf } from "../formats/fields";
import { ANSWER_KEYS, ID_KEYS, PROBLEM_KEYS } from "../formats/format";
import { type Layout, readByLayout } from "../formats/layout";
import { CONVERSATION_KEYS } from "../formats/turns";
import { RUN_ERROR_KEYS, RUN_LABEL_KEYS } from "../runs/labels";
import { type FieldMapping, type MappedField, NO_FIELD, type ReadOptions, type Role } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import { chooseGold } from "./choose-gold";
import {
  chooseFirstError,
  chooseStepLabels,
  chooseVerdicts,
  errorSignsIn,
  firstErrorBase,
  holdsStepNumbers,
  LABEL_KEYS,
  marksErrors,
  type Sizes,
} from "./choose-labels";
import { chooseOptions, optionsToJoin } from "./choose-options";
import { choosePair } from "./choose-pair";
import { namedProblem, unnamedProblem } from "./choose-problem";
import { areAllRuns, chooseRuns, opensWithTask } from "./choose-runs";
import { chooseSolution } from "./choose-solution";
import { thinkingFor } from "./choose-thinking";
import { isUsualPool } from "./claims";
import { Column, columnsOf, orNothing } from "./columns";
import { contentByValues, listContent } from "./lists";

/** Keys that keep their usual role when they first turn up after the rows that the choice was made on. */
const LATE_KEYS: Partial<Record<Role, string[]>> = {
  prompt: PROBLEM_KEYS,
  reasoning: ["reasoning_content", "reasoning", "thinking"],
  labels: LABEL_KEYS,
  answer: ANSWER_KEYS,
  correct: VERDICT_KEYS,
  id: ID_KEYS,
};

export interface Choice {
  layout: Layout;
  columns: Column[];
  warnings: string[];
}

/**
 * Decides which field is what in rows of one shape, from names and values. What `options.mapping` names is taken as
 * it stands. Undefined if no reading is plausible; an UnknownShapeError if two are.
 */
export function chooseLayout(rows: Fields[], options: ReadOptions): Choice | undefined {
  return new Chooser(rows, options).choose();
}

class Chooser {
  private readonly columns: Column[];
  private readonly mapping: FieldMapping;
  private readonly layout: Layout = { fields: {} };
  private readonly warnings: string[] = [];
  private problem?: Column;
  private solution?: Column;

  constructor(
    private readonly rows: Fields[],
    private readonly options: ReadOptions,
  ) {
    this.columns = columnsOf(rows);
    const { labels, ...rest } = (this.mapping = options.mapping ?? {});
    // One number for a row is a first error, whichever flag names it.
    const named = labels === NO_FIELD ? undefined : this.column(labels);
    if (named?.kind === "text" && named.present.length > 0 && holdsStepNumbers(named))
      this.mapping = { firstError: labels, ...rest };
  }

  choose(): Choice | undefined {
    const { layout, columns, warnings } = this;
    this.problem = this.decide("prompt", () => namedProblem(this.free));
    if (this.options.problemsOnly) {
      this.problem ??= this.set(
        "prompt",
        columns.find((column) => column.is(...CONVERSATION_KEYS)),
      );
    } else if (!this.choosePair() && !this.chooseSolution()) return undefined;
    if (!this.completeProblem()) return undefined;
    if (!this.options.problemsOnly && !layout.fields.rejected) this.chooseLabels();
    const verdict = this.column(layout.fields.correct?.[0]);
    const { problem, solution } = this;
    const gold = this.decide("answer", () =>
      chooseGold(this.free, { problem, solution, verdict }, (warning) => warnings.push(warning)),
    );
    layout.options = gold && chooseOptions(this.free, gold);
    if (layout.options && layout.options.base === undefined)
      warnings.push(
        `"${gold!.path}" may count the options in "${layout.options.path}" from 0 or from 1, so no answer is graded.`,
      );
    if (problem && !layout.fields.query && !this.mapping.query && !layout.isChat && !layout.runs) {
      const listed = optionsToJoin(this.free, problem, gold, layout.options !== undefined);
      if (this.set("query", listed)) layout.isQueryOptions = true;
    }
    this.decide("id", () => this.under(ID_KEYS));
    this.addLateKeys();
    return { layout, columns, warnings };
  }

  private choosePair(): boolean {
    const { mapping, layout } = this;
    if (mapping.samples || mapping.rejected === NO_FIELD || (mapping.response && !mapping.rejected))
      return false;
    const found = mapping.rejected ? undefined : choosePair(this.free);
    if (!found && !mapping.rejected) return false;
    const better =
      found?.paths[0] ?? mapping.response ?? chooseSolution(this.free, this.problem)?.columns[0].path;
    if (!better) return false;
    const sides = [better, found?.paths[1] ?? mapping.rejected!].map((path) => this.column(path)!);
    this.set("response", sides[0]);
    this.set("rejected", sides[1]);
    this.set("winner", found?.winner);
    layout.isRanked = found?.isRanked ?? true;
    const lists = sides.flatMap((side) => (side.kind === "list" ? side.lists : []));
    layout.areListsSteps =
      sides.every((side) => side.kind === "list" && !side.hasDepth) &&
      (contentByValues(lists) === "steps" || sides[0].words.includes("step"));
    layout.isChat = !mapping.prompt && sides[0].kind === "chat";
    return true;
  }

  private chooseSolution(): boolean {
    const { mapping, layout } = this;
    const named = mapping.samples?.split(",") ?? (mapping.response ? [mapping.response] : undefined);
    const runs = mapping.samples ? [] : chooseRuns(named ? [this.column(named[0])!] : this.free);
    if (runs.length > 0) {
      Object.assign(layout, {
        runs: runs.map(({ path }) => path),
        areAllRuns: areAllRuns(runs[0]),
        lacksProblem: true,
      });
      this.solution = this.set("response", runs[0]);
      if (!mapping.prompt && opensWithTask(runs[0])) this.set("prompt", runs[0]);
      layout.isChat = true;
      return true;
    }
    const found = named
      ? { columns: named.map((path) => this.column(path)!) }
      : chooseSolution(
          this.problem?.kind === "chat" ? [...this.free, this.problem] : this.free,
          this.problem,
        );
    if (!found) return false;
    const solution = (this.solution = found.columns[0]);
    const isSamples = Boolean(mapping.samples) || found.columns.length > 1 || this.holdsSamples(solution);
    layout.fields[isSamples ? "samples" : "response"] = found.columns.map(({ path }) => path);
    layout.isPool = isSamples && solution.kind === "list" && isUsualPool(solution);
    const yieldsToProblem = named && this.problem?.is(...PROBLEM_KEYS) && !solution.is(...CONVERSATION_KEYS);
    const hasTurns = solution.kind === "chat" ? !yieldsToProblem : !this.problem && solution.hasChats;
    layout.isChat = !mapping.prompt && hasTurns;
    // A reply that was picked by hand is rated alone, unless its thinking is plainly marked as that.
    const thinking =
      found.thinking ?? (named && found.columns.length === 1 ? thinkingFor(solution, this.free) : undefined);
    this.decide("reasoning", () =>
      !named || /reasoning.content|think/.test(thinking?.words ?? "") ? thinking : undefined,
    );
    if (found.warning) this.warnings.push(found.warning);
    return true;
  }

  private holdsSamples(column: Column): boolean {
    if (column.kind !== "list") return column.isSpoken && column.kind === "text" && column.hasAlternatives;
    const content = listContent(column);
    if (content || this.mapping.response) return content === "samples";
    throw new UnknownShapeError(`"${column.path}" is a list of texts. Say what they are:`, [
      { title: "the steps of one solution", options: { mapping: { response: column.path } } },
      { title: "whole solutions", options: { mapping: { samples: column.path } } },
    ]);
  }

  /** False if the rows have no problem, and nothing excuses that. */
  private completeProblem(): boolean {
    const { layout, mapping, solution } = this;
    if (!layout.isChat && !layout.runs) {
      const chat = (): Column | undefined => this.free.find(({ kind }) => kind === "chat");
      this.problem ??= mapping.prompt ? undefined : this.set("prompt", chat() ?? unnamedProblem(this.free));
    }
    if (!this.problem && !layout.isChat && !layout.runs) {
      const isWhole = (text: string): boolean =>
        parseSolution(text).isPlainlySolution && /^\W*(?:problem|question|Q)\b|^[^\n]*\?\s*\n/i.test(text);
      layout.isOneText =
        solution?.kind === "text" &&
        layout.fields.response &&
        !layout.fields.rejected &&
        solution.share(isWhole) >= 0.5;
      if (layout.isOneText) return true;
      if (!solution || !(solution.isSpoken || mapping.response || mapping.samples)) return false;
      layout.lacksProblem = true;
      this.warnings.push(
        "No field holds the problem, so the steps are rated without it. Name it with --prompt-key.",
      );
    }
    // Alpaca rows put the task in `instruction` and its data in `input`.
    this.decide("query", () => (this.problem?.is("instruction") ? this.under(["input"]) : undefined));
    if (this.problem?.is("instruction") && !mapping.query && !this.column("input")!.present.length)
      layout.fields.query = ["input"];
    const isSingle =
      layout.fields.response &&
      !layout.fields.rejected &&
      !layout.isChat &&
      !this.problem?.is(...CONVERSATION_KEYS);
    this.decide("system", () => (isSingle ? this.under(["system", "system_prompt"]) : undefined));
    return true;
  }

  private chooseLabels(): void {
    const { layout, options, mapping } = this;
    const { samples } = layout.fields;
    const attempts = this.rows.map(
      (row) => orNothing(() => readByLayout(row, layout, options).attempts) ?? [],
    );
    const sizesOf = (size: (each: (typeof attempts)[number]) => number): Sizes =>
      new Map(attempts.flatMap((each, row) => (each.length > 0 ? [[row, size(each)] as const] : [])));
    const steps = sizesOf(([first]) => first.steps.length);

    const isListed = samples?.length === 1 && this.solution!.kind === "list";
    const verdicts = isListed
      ? chooseVerdicts(
          this.free,
          sizesOf(({ length }) => length),
        )
      : [];
    if (!isListed || (!layout.isPool && attempts.every(({ length }) => length < 2)))
      verdicts.push(...chooseVerdicts(this.free));
    if (samples && samples.length > 1 && !mapping.correct) {
      const own = samples.map((path) => this.verdictBeside(path, verdicts));
      if (own.every(Boolean) && new Set(own).size === own.length)
        layout.fields.correct = own.map((each) => each!.path);
    } else
      this.decide(
        "correct",
        () =>
          this.verdictBeside(this.solution!.path, verdicts) ??
          verdicts.find((each) => !each.isNested || verdicts.length === 1),
      );

    if (layout.runs) {
      // A run reads its own labels, which count messages.
      this.decide("labels", () => this.free.find((column) => column.is(...RUN_LABEL_KEYS)));
      layout.fields.labels ??= RUN_LABEL_KEYS;
      this.decide("firstError", () => this.under(RUN_ERROR_KEYS));
      return;
    }
    const isOne = !samples || attempts.every(({ length }) => length < 2);
    const labels = this.decide("labels", () =>
      !samples && !mapping.firstError
        ? chooseStepLabels(this.free, steps, Boolean(mapping.response))
        : undefined,
    );
    if (labels && !options.trueLabel && marksErrors(labels)) {
      layout.marksErrors = true;
      this.warnings.push(
        `In "${labels.path}", true is taken to mark an error. If it marks a good step, use --true-label good.`,
      );
    }
    const firstError = this.decide("firstError", () =>
      layout.fields.labels || !isOne ? undefined : chooseFirstError(this.free, steps, this.solution!),
    );
    if (!firstError) return;
    layout.errorSigns = errorSignsIn(this.free);
    layout.firstErrorBase =
      options.firstErrorBase ?? firstErrorBase(firstError, steps, this.column(layout.fields.correct?.[0]));
    const isNumber = (value: unknown): boolean => /^(?:step ?)?\d/i.test(wordOf(value) ?? "");
    const empty = this.rows.length - firstError.present.length;
    layout.isEmptyNoError =
      empty > 0 && firstError.present.every(isNumber) && firstError.present.length * 10 >= empty;
    if (layout.isEmptyNoError)
      this.warnings.push(
        `Where "${firstError.path}" is empty, the solution is taken to have no error, unless the row says that it is wrong.`,
      );
  }

  /** The verdict in the same object as a sample, or under the same number. */
  private verdictBeside(path: string, verdicts: Column[]): Column | undefined {
    const owner = (each: string): string | undefined => /^.*(?=\.)/.exec(each)?.[0] ?? /\d+/.exec(each)?.[0];
    return verdicts.find((verdict) => owner(verdict.path) === owner(path));
  }

  private addLateKeys(): void {
    const { fields } = this.layout;
    for (const [role, keys] of Object.entries(LATE_KEYS) as [MappedField, string[]][]) {
      if (this.mapping[role] || (role === "prompt" && !fields.prompt)) continue;
      if ((fields.samples || fields.rejected) && role !== "answer" && role !== "id") continue;
      const late = keys.filter((key) => role === "id" || !this.rows.some((row) => row.has(key)));
      fields[role] = [...new Set([...(fields[role] ?? []), ...late])];
    }
  }

  /** What the mapping names for a role, or else what the evidence suggests. */
  private decide(role: MappedField, guess: () => Column | undefined): Column | undefined {
    const named = this.mapping[role];
    return named === NO_FIELD ? undefined : this.set(role, named ? this.column(named) : guess());
  }

  private set(role: Role, column: Column | undefined): Column | undefined {
    if (column) this.layout.fields[role] = [column.path];
    return column;
  }

  /** The fields that have no role yet. */
  private get free(): Column[] {
    const { id: _id, ...named } = this.mapping;
    const taken = [...Object.values(this.layout.fields).flat(), ...Object.values(named)].flatMap((path) =>
      path ? normalKey(path) : [],
    );
    return this.columns.filter(({ path }) => !taken.includes(normalKey(path)));
  }

  private under(keys: string[]): Column | undefined {
    return keys.flatMap((key) =>
      this.columns.filter((column) => column.is(key) && column.kind === "text"),
    )[0];
  }

  private column(path: string | undefined): Column | undefined {
    if (path === undefined) return undefined;
    return (
      this.columns.find((column) => normalKey(column.path) === normalKey(path)) ?? new Column(path, this.rows)
    );
  }
}
