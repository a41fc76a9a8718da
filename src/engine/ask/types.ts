import type { Answer, AnswerValue, Block, Question } from "../../ask/types";

export interface Place {
  row: number;
  sample: number;
}

export interface KnownQuestions {
  /** Those that the dataset has been asked, as their files now have them. */
  asked: { question: Question; file?: string }[];
  builtIn: Question[];
}

/** Where one question stands on a dataset. */
export interface QuestionResults {
  isStale: boolean;
  samples: number;
  counts: [value: AnswerValue, amount: number][];
  unsupported: number;
  /** The answers on the samples that it was tried on. */
  tried: (Place & Answer & { problem: string })[];
}

/** The next samples of a draw. Nothing in it tells what the judge said. */
export interface Draw {
  column: string;
  /** The fingerprint to store with each answer. */
  question: string;
  words: string;
  guidance: string[];
  allowed: AnswerValue[];
  answered: number;
  next: (Place & { key: string; blocks: Block[] })[];
}
