import type { Solution } from "../../solution/types";
import { InputError } from "../../support/errors";
import type { Weights } from "../checkpoint/weights";
import type { Dense } from "../onnx/head-graph";
import type { PromptTokenizer } from "../text/prompt-tokenizer";
import type { Tokenizer } from "../text/tokenizer";
import type { Sizing } from "../vision/patches";

/** What a model's manifest, or its server's URL, adds to its family's layout. */
export interface LayoutSettings {
  separator?: string;
  /** In place of the family's own system text. */
  system?: string;
  pad_token?: number;
}

/** How a solution becomes a model's input. */
export interface Layout {
  /** Yields once per step: the ids that it adds to the input. Its score is read at the last of them. */
  layOut(solution: Solution, tokenizer: PromptTokenizer, settings?: LayoutSettings): AsyncIterable<number[]>;
  /** Each step's ids are a whole input, not an addition. */
  passPerStep?: boolean;
  /** Present if it has a place for `tokenizer.images`. A model without a tower stays blind. */
  images?: Sizing;
}

/** What can be known of a checkpoint before its weights are downloaded. */
export interface Signs {
  /** Its folder or hub id. */
  name: string;
  className: string;
  files: string[];
  /** Empty when finding out would take a download. */
  tensors: string[];
}

export interface HeadParts {
  weights: Weights;
  tokenizer: Tokenizer;
  hiddenSize: number;
  /** The name of the matrix that gives the next token's logits. */
  vocabularyHead: string;
}

export interface FamilyDefinition extends Layout {
  label: string;
  description: string;
  /** Absent for a family whose checkpoints look like any language model. */
  recognises?(signs: Signs): boolean;
  /** Only for checkpoints that can see. */
  needsTower?: boolean;
  /** Files beside the weights, whose tensors join the checkpoint's under these prefixes. */
  headFiles?: Record<string, string>;
  /** On a server, whose files we cannot see, the name decides between families whose answers look alike. */
  namePattern?: RegExp;
  /** Layers, with a ReLU between them, from a hidden state to the logit that the step is right. */
  head(parts: HeadParts): Promise<Dense[]>;
}

export async function readDense(
  { weights, hiddenSize }: HeadParts,
  name: string,
  outputs: number,
): Promise<Dense> {
  if (!weights.has(`${name}.weight`)) {
    throw new InputError(
      `The checkpoint has no reward head (no tensor ${name}.weight), so it is not a PRM of this family. ` +
        'A plain language model cannot score steps: import it with the family "language" to use it as a judge.',
    );
  }
  weights.place(`${name}.weight`, [outputs, hiddenSize]);
  const hasBias = weights.has(`${name}.bias`) && weights.place(`${name}.bias`, [outputs]);
  const bias = hasBias ? await weights.rows(`${name}.bias`) : new Float32Array(outputs);
  return { weights: await weights.rows(`${name}.weight`), bias };
}

/** A softmax over two classes is the sigmoid of the second logit less the first. */
export function secondLessFirst({ weights, bias }: Dense): Dense {
  const size = weights.length / 2;
  return {
    weights: weights.slice(size).map((value, at) => value - weights[at]),
    bias: Float32Array.of(bias[1] - bias[0]),
  };
}

/** For a language model that answers "+" or "-": those two rows of its head are all that is needed. */
export async function plusOrMinus({
  weights,
  tokenizer,
  hiddenSize,
  vocabularyHead,
}: HeadParts): Promise<Dense> {
  const [vocabulary] = weights.place(vocabularyHead, [-1, hiddenSize]).shape;
  const rows: number[] = [];
  for (const sign of ["-", "+"]) {
    const id = tokenizer.encode(sign).at(-1) ?? vocabulary;
    if (id >= vocabulary) throw new InputError(`The checkpoint has no token for "${sign}".`);
    rows.push(...(await weights.rows(vocabularyHead, id, id + 1)));
  }
  return secondLessFirst({ weights: Float32Array.from(rows), bias: new Float32Array(2) });
}
