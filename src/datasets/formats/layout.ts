import { grade } from "../../answers";
import { parseSolution, solutionOf } from "../../solution/parse";
import type { Problem } from "../../solution/types";
import { RowError } from "../row-error";
import { readRun, runPathIn } from "../runs/read-run";
import type { Attempt, Example, Reading, ReadOptions, Role } from "../types";
import { attemptOfSteps, labelledAttempt, labelsUpTo, probabilities, verdictOf } from "./attempts";
import { asText, type Fields, isScalar, optionalBoolean, revived } from "./fields";
import { errorNumberOf, firstErrorIndex } from "./first-error";
import { goldOf } from "./gold";
import { optionLines } from "./options";
import { failedRequest, replyText } from "./replies";
import { attemptOf, isPlainList, recordedScores, samplesIn } from "./samples";
import { sideOf, winnerOf } from "./sides";
import { promptOf, readPrompt, readResponse } from "./turns";

/** Which field holds what, in rows of no fixed shape. */
export interface Layout {
  /** A role is read from the first of its paths that a row has, and `samples` from all of them. */
  fields: Reading["fields"];
  /** The turns before a response are the problem, where it has any. */
  isChat?: boolean;
  /** `response` starts with its problem, as a solution file does. */
  isOneText?: boolean;
  /** One sample is a pool too. */
  isPool?: boolean;
  /** In a pair: `response` is the better side. */
  isRanked?: boolean;
  /** In a pair: a list is one response's steps. */
  areListsSteps?: boolean;
  /** A row that has no problem is read all the same. */
  lacksProblem?: boolean;
  /** Lists of messages in which a row may turn out to be an agent's run. */
  runs?: string[];
  /** So is a row in which no tool happens to be called. */
  areAllRuns?: boolean;
  /** The gold answer is a place in this list. Without a base, there is no telling which. */
  options?: { path: string; base?: 0 | 1 };
  firstErrorBase?: 0 | 1;
  /** An empty first error says that there is none, rather than that nobody has looked. */
  isEmptyNoError?: boolean;
  /** Fields that, if filled or true, say that the solution has an error somewhere. */
  errorSigns?: string[];
  /** In `labels`, true marks an error. */
  marksErrors?: boolean;
  /** `query` holds a question's options. */
  isQueryOptions?: boolean;
}

type Picker = (role: Role) => [value: unknown, name: string];

export function readByLayout(row: Fields, layout: Layout, options: ReadOptions): Example {
  const pick: Picker = (role) => {
    const paths = layout.fields[role] ?? [];
    for (const path of paths) {
      const value = row.at(path);
      if (value !== undefined) return [value, path];
    }
    return [undefined, paths[0] ?? (role === "prompt" ? "problem" : role)];
  };
  const [id] = pick("id");
  const details = { id: isScalar(id) ? id : null, goldAnswer: goldIn(row, pick, layout) };
  if (options.problemsOnly) return { ...details, ...askedIn(pick, layout), kind: "pool", attempts: [] };

  const run = runPathIn(row, layout, options);
  if (run) {
    const { attempts, ...example } = readRun(row, run, layout, options);
    return { ...details, ...example, attempts: [{ ...attempts[0], correct: verdictOf(pick("correct")[0]) }] };
  }
  if (row.has("error") && pick(layout.fields.samples ? "samples" : "response")[0] === undefined)
    throw failedRequest(row.get("error"));
  if (layout.isOneText) {
    const { problem, steps } = solutionOf(parseSolution(asText(...pick("response")), options.splitBy));
    return {
      ...details,
      kind: "solution",
      problem,
      attempts: [{ ...attemptOfSteps(steps), correct: verdictOf(pick("correct")[0]) }],
    };
  }
  const asked = askedIn(pick, layout);
  if (layout.fields.rejected)
    return { ...details, ...asked, kind: "preference", attempts: pairIn(pick, layout, options) };
  const attempts = layout.fields.samples
    ? poolIn(row, pick, layout, options)
    : [solutionIn(row, pick, layout, options)];
  // A solution's own `answer` is gold only where it is marked off.
  const isOwnAnswer = pick("answer")[1] === layout.fields.response?.[0] && !attempts[0].text.includes("####");
  if (isOwnAnswer) details.goldAnswer = undefined;
  const kind = layout.isPool || attempts.length > 1 ? "pool" : "solution";
  // Here and below, spreading would take a tenth of the time of reading a short row.
  const example: Example = {
    id: details.id,
    goldAnswer: details.goldAnswer,
    problem: asked.problem,
    kind,
    attempts,
  };
  if (asked.conversation) example.conversation = asked.conversation;
  if (asked.formerProblem) example.formerProblem = asked.formerProblem;
  if (
    attempts[0]?.firstError === -1 &&
    isBlank(pick("labels")[0]) &&
    isBlank(pick("firstError")[0]) &&
    showsError(row, layout, example)
  )
    attempts[0].labels = attempts[0].firstError = undefined;
  return example;
}

const isBlank = (value: unknown): boolean => value === undefined || value === "";

/** Whether the row says that its solution is wrong, in which case an empty first error only means unlabelled. */
function showsError(row: Fields, { errorSigns = [] }: Layout, example: Example): boolean {
  const [{ text, correct }] = example.attempts;
  const isSign = (value: unknown): boolean => optionalBoolean(value) ?? errorNumberOf(value) !== null;
  if (correct === false || errorSigns.some((path) => isSign(row.at(path)))) return true;
  return (
    correct === undefined &&
    Boolean(example.goldAnswer) &&
    grade(text, example.goldAnswer!, example.problem).correct === false
  );
}

function goldIn(row: Fields, pick: Picker, { options }: Layout): string | undefined {
  const gold = goldOf(pick("answer")[0]);
  if (!options || gold === undefined || row.at(options.path) === undefined) return gold;
  return options.base === undefined ? undefined : "ABCDEFGHIJ"[Number(gold) - options.base];
}

function askedIn(pick: Picker, layout: Layout): Problem & Pick<Example, "formerProblem"> {
  const [response, name] = pick(layout.fields.samples ? "samples" : "response");
  const [first] = layout.isChat ? samplesIn(response) : [];
  const earlier = first == null || isPlainList(first) ? [] : readResponse(first, name).earlier;
  if (earlier.length > 0) return promptOf(earlier);
  if (layout.lacksProblem && pick("prompt")[0] === undefined) return { problem: "" };
  if (layout.isChat && !layout.fields.prompt)
    throw new RowError(response === undefined ? `"${name}" is missing` : "the conversation has no user turn");

  const prompt = readPrompt(...pick("prompt"));
  const [[query], [system]] = [pick("query"), pick("system")];
  if (layout.isQueryOptions) {
    const [bare, options] = [withMore(prompt, "", system), optionLines(query, prompt.problem)];
    return options ? { ...withMore(prompt, options, system), formerProblem: bare } : bare;
  }
  const more = Array.isArray(query)
    ? query.filter(isScalar).join("\n")
    : isScalar(query)
      ? String(query)
      : "";
  return withMore(prompt, more, system);
}

function withMore(prompt: Problem, more: string, system: unknown): Problem {
  if (!more && !system) return prompt;
  const problem = more ? `${prompt.problem}\n${more}` : prompt.problem;
  const turns = [...(prompt.conversation?.slice(0, -1) ?? []), { role: "user" as const, content: problem }];
  if (typeof system === "string" && system && turns[0].role !== "system")
    turns.unshift({ role: "system", content: system });
  return promptOf(turns);
}

function solutionIn(row: Fields, pick: Picker, layout: Layout, options: ReadOptions): Attempt {
  const [thinking, thinkingName] = pick("reasoning");
  const thought = thinking === undefined ? undefined : replyText(thinking, thinkingName);
  const [response, name] = pick("response");
  // A null reply is an empty one, and a model that was truncated while it thought has none.
  const isEmpty = thought || (response === undefined && row.isNull(name));
  const attempt = attemptOf(response ?? (isEmpty ? "" : undefined), name, options, thought);
  const { text, steps } = attempt;
  attempt.correct = verdictOf(pick("correct")[0]) ?? attempt.correct;
  attempt.recorded = recordedScores(row, steps) ?? attempt.recorded;
  const labels = labelsIn(pick, layout, steps, options) ?? softLabelsIn(row, steps);
  return labels ? { ...attempt, ...labels, text } : attempt;
}

function labelsIn(pick: Picker, layout: Layout, steps: string[], options: ReadOptions): Attempt | undefined {
  const [labels, labelsName] = pick("labels");
  // A lone `label` is often a topic or a verdict, so only a list counts as step labels.
  if (labels !== undefined && (Array.isArray(labels) || labelsName !== "label"))
    return labelledAttempt(
      steps,
      revived(labels),
      labelsName,
      layout.marksErrors ? { ...options, trueLabel: "wrong" } : options,
    );
  const [firstError, name] = pick("firstError");
  if (!layout.fields.firstError || (firstError === undefined && !layout.isEmptyNoError)) return undefined;
  const index = firstErrorIndex(firstError, name, layout.firstErrorBase ?? 0, steps);
  return attemptOfSteps(steps, labelsUpTo(index, steps.length));
}

function softLabelsIn(row: Fields, steps: string[]): Partial<Attempt> | undefined {
  if (!row.has("steps") || !Array.isArray(row.get("scores"))) return undefined;
  const scores = probabilities(row.get("scores"), "scores", steps);
  const areProbabilities = scores.every((score) => score === null || (score >= 0 && score <= 1));
  return areProbabilities ? { softLabels: scores, recorded: { scores } } : undefined;
}

function poolIn(row: Fields, pick: Picker, layout: Layout, options: ReadOptions): Attempt[] {
  const { samples: paths = [], correct = [] } = layout.fields;
  const isSpread = paths.length > 1;
  const samples = paths.flatMap((path, at) => {
    const value = row.at(path);
    if (value === undefined) return [];
    if (!isSpread) return samplesIn(value).map((sample, at) => ({ sample, name: `${path}[${at}]`, at }));
    return [{ sample: value, name: path, at }];
  });
  if (samples.length === 0 && pick("samples")[0] === undefined)
    throw new RowError(`"${paths[0]}" is missing`);
  const perSample = (role: Role): unknown[] => {
    const values = isSpread
      ? (layout.fields[role] ?? []).map((path) => row.at(path))
      : [pick(role)[0]].flat();
    return values.length === (isSpread ? paths : samples).length ? values : [];
  };
  const [verdicts, thoughts, labels, errors] = (
    ["correct", "reasoning", "labels", "firstError"] as const
  ).map(perSample);
  return samples.map(({ sample, name, at }) => {
    const thought = typeof thoughts[at] === "string" ? thoughts[at] : undefined;
    const attempt = attemptOf(sample ?? "", name, options, thought);
    const own: Picker = (role) => [
      (role === "labels" ? labels : errors)[at] ?? undefined,
      `${pick(role)[1]}[${at}]`,
    ];
    return {
      ...attempt,
      ...(labels.length + errors.length > 0 && labelsIn(own, layout, attempt.steps, options)),
      text: attempt.text,
      correct: (correct.length > 0 ? verdictOf(verdicts[at]) : undefined) ?? attempt.correct,
      ...(isSpread && { fields: { from: name } }),
    };
  });
}

function pairIn(pick: Picker, { isRanked, areListsSteps = false }: Layout, options: ReadOptions): Attempt[] {
  const winner = isRanked ? 0 : winnerOf(pick("winner")[0]);
  return (["response", "rejected"] as const).flatMap((role, at) =>
    sideOf(...pick(role), areListsSteps, options).map((attempt): Attempt =>
      winner == null ? attempt : { ...attempt, side: at === winner ? "chosen" : "rejected" },
    ),
  );
}
