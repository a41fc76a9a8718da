import type { SolutionView } from "../../src/extension/webview-protocol";

/** The quotes that answers rest on, with their steps. */
export function citedIn({ answers = [] }: SolutionView): { step: number; name: string; quote: string }[] {
  return answers.flatMap(({ name, citations }) =>
    citations.flatMap(({ step, quote }) => (step === null ? [] : { step, name, quote })),
  );
}
