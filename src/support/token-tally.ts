/** What a request took, and on a hosted model cost. Thinking counts as output. */
export interface Tokens {
  input: number;
  output: number;
}

export const tokenWords = ({ input, output }: Tokens): string =>
  `${input.toLocaleString("en-US")} tokens in and ${output.toLocaleString("en-US")} out`;

/** Adds up what a job's requests took, by model. */
export class TokenTally {
  private readonly byModel = new Map<string, Tokens>();

  readonly add = (model: string, { input, output }: Tokens): void => {
    const before = this.byModel.get(model) ?? { input: 0, output: 0 };
    this.byModel.set(model, { input: before.input + input, output: before.output + output });
  };

  /** One for each model. */
  get sentences(): string[] {
    return [...this.byModel].map(([model, tokens]) => `${model} used ${tokenWords(tokens)}.`);
  }
}
