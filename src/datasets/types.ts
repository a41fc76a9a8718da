import type { AgentRun } from "../solution/run";
import type { LabelValue, Problem, SplitMode } from "../solution/types";
import type { RewardScheme } from "./rewards/types";

export type { Turn } from "../solution/types";

/** One of the ways to take a step, as PRM800K offers them. */
export interface Alternative {
  text: string;
  label: LabelValue | null;
  /** The solution went on from this one. */
  chosen?: boolean;
  /** A labeller wrote it. */
  human?: boolean;
}

/** Where a label comes from: a log's four origins, or the dataset file itself. */
export type LabelOrigin = "person" | "accepted" | "imported" | "model" | "file";

/** Who put two responses on their sides. An automatic pair rests on their final answers or rewards. */
export type PairOrigin = LabelOrigin | "automatic";

/** What else a row says: its reward, training step, model, subject. Nested keys are joined with dots. */
export type OtherFields = Record<string, string | number | boolean>;

/** One attempt at a problem. Every list that is present has one entry per step. */
export interface Attempt {
  text: string;
  steps: string[];
  /** The file's own step labels. */
  labels?: (LabelValue | null)[];
  /** Probabilities that each step is right, where the file has soft labels. */
  softLabels?: (number | null)[];
  /** The file's first wrong step; −1 when it says there is none; absent when it doesn't say. */
  firstError?: number;
  /** The file's verdict on the final answer. */
  correct?: boolean;
  /** Step scores recorded in the file, by the name of the model that gave them. */
  recorded?: Record<string, (number | null)[]>;
  /** For each step that has them, all its candidates, the step's own text among them. */
  alternatives?: Alternative[][];
  /** Set once a label log has been laid over the file's labels. */
  origins?: (LabelOrigin | null)[];
  /** A labeller's rewrite of a step. */
  corrections?: (string | null)[];
  /** How many rollouts stand behind each soft label. */
  rollouts?: (number | null)[];
  /** In a preference row, the side that the file puts this attempt on. */
  side?: "chosen" | "rejected";
  /** How it did side by side with other samples of its problem. One loss makes it "lost". */
  comparison?: "won" | "lost" | "tied";
  /** It stops short: the labeller gave up, or it comes from a label log, which ends at the last label. */
  isPartial?: boolean;
  /** Its own value from each of the row's lists that has one for every sample. */
  fields?: OtherFields;
  /** The total, as logged or as the sum of its terms, and the logged advantage. */
  reward?: number;
  advantage?: number;
  /** Its index in the file's row, where a filter has left other samples out. */
  place?: number;
  /** Why the model stopped, in the words of the API whose envelope the reply is in. */
  stopReason?: string;
  /** How many tokens that envelope says the reply has. */
  tokens?: number;
  /** Whether it is as long as the limit that the user has stated. */
  reachesLimit?: boolean;
  /** Set where one of a pool's or a pair's samples calls tools. */
  run?: AgentRun;
  /** How release 0.2 read it, where that differs. Labels from then name this text. */
  former?: Pick<Attempt, "text" | "steps">;
}

/** A row of any format, in one shape. */
export interface Example extends Problem {
  /**
   * A solution has one attempt and a pool any number. A preference has two or more: A (or the chosen ones)
   * first, then B (or the rejected ones), each side in the file's order.
   */
  kind: "solution" | "preference" | "pool";
  id: string | number | null;
  goldAnswer?: string;
  domain?: string;
  subset?: string;
  /** How the labelling ended, in PRM800K's words: "solution", "found_error", "give_up" or "bad_problem". */
  finishReason?: string;
  /** Who put the attempts on their sides, when it was not the file. */
  preferenceOrigin?: PairOrigin;
  /** A pair made of two samples that have rows of their own. */
  isComparison?: boolean;
  attempts: Attempt[];
  /** Set where the one attempt is an agent's run. */
  run?: AgentRun;
  /** From a label log, in place of the run: a fingerprint of what came back after each step. */
  results?: string[];
  /** Which training or evaluation run of a folder the row is from, where there are several. */
  runName?: string;
  /** The training step in the name of a folder's file. */
  stepOfFile?: number;
  /** The problem without its options, as release 0.2 read it. */
  formerProblem?: Problem;
  fields?: OtherFields;
}

/** `row` is 0-based. An `error` starts with its place: "line 2: not valid JSON: …". */
export type Row = { row: number; example: Example } | { row: number; error: string };

export const MAPPED_FIELDS = [
  "prompt",
  "query",
  "system",
  "response",
  "samples",
  "reasoning",
  "rejected",
  "labels",
  "firstError",
  "answer",
  "correct",
  "id",
] as const;
export type MappedField = (typeof MAPPED_FIELDS)[number];
/** Paths such as `data.turns[0].text`. A field that is left out is chosen by evidence. */
export type FieldMapping = Partial<Record<MappedField, string>>;
/** In place of a path: no field holds this, whatever the evidence. */
export const NO_FIELD = "none";

export interface ReadOptions {
  mapping?: FieldMapping;
  /** Where the rows are, if they are nested: `results.*.examples`. A `*` is every value of an object. */
  rowsKey?: string;
  /** For a batch API's output: the file with its requests. */
  requests?: string;
  /** The number that the file gives the first step. */
  firstErrorBase?: 0 | 1;
  /** For solutions that the file has not already cut into steps. */
  splitBy?: SplitMode;
  /** For text that is neither UTF-8 nor UTF-16: any name that `TextDecoder` knows. */
  encoding?: string;
  /** What 0 means in a list of labels. Unless said: neutral if the first rows have a −1, else wrong. */
  zeroLabel?: "wrong" | "neutral";
  /** What true or 1 means in a list of labels. Unless said: wrong under a name such as `has_error`, else good. */
  trueLabel?: "good" | "wrong";
  /** Where the file has no stop reason, a reply of this many tokens or characters was truncated. */
  tokenLimit?: number;
  characterLimit?: number;
  /** In a chat without tools too, each turn of the assistant is a step. */
  turns?: boolean;
  /** The field of the total reward, or those of its terms with commas between. */
  rewardKey?: string;
  advantageKey?: string;
  /** Read each row's problem and gold answer alone, so that rows need no solution. */
  problemsOnly?: boolean;
  /** Pass over the choice that is saved beside the data. */
  ignoresSaved?: boolean;
  /** Narrows `Dataset.rows` to the samples that a filter matched. */
  only?: Selection;
}

/** Whether a sample is kept. `path` is the dataset's, since one set of options may serve several. */
export type Selection = (row: number, sample: number, path: string) => boolean;

/** What a field can become. `winner` says which side of a pair is the better. */
export type Role = MappedField | "winner";

/** How a dataset is read: all that Misstep chose or guessed. */
export interface Reading {
  shape: string;
  /** In a folder: how many files are read. */
  files?: number;
  /** In a folder that holds several runs: their names. */
  runs?: string[];
  rowsKey?: string;
  requests?: string;
  /** The paths that each role is read from. */
  fields: Partial<Record<Role, string[]>>;
  firstErrorBase?: 0 | 1;
  /** Of its first run. */
  rewards?: RewardScheme;
  /** Short values, which are shown and can be sorted by. */
  other: string[];
  /** Long texts and lists that play no part. `repeats` names the field that says the same. */
  unread: { path: string; sample: string; repeats?: string }[];
  warnings: string[];
  /** Why each field has its role. */
  reasons?: Reason[];
  /** The file whose saved choice was followed. */
  savedIn?: string;
}

export interface Reason {
  role: Role;
  path: string;
  because: string[];
  runnerUp?: { path: string; because: string[] };
}

/** One answer to a question about how a file is to be read. */
export interface ReadingChoice {
  title: string;
  options: ReadOptions;
}
