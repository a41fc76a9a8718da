import * as vscode from "vscode";
import { excerpt } from "../../support/words";
import type { Documents } from "./documents";
import type { RatedSolution } from "./rated-solution";
import { labelWords, LEVEL_WORDS } from "./wording";

const LINKS = {
  labelGood: "Good",
  labelNeutral: "Neutral",
  labelWrong: "Wrong",
  clearLabel: "Clear",
  explainStep: "Explain",
  suggestStep: "Better step",
};

/** Text from a file or a model, with every mark that Markdown could act on escaped. */
export function asMarkdownText(text: string): string {
  return excerpt(text, 1200).replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

export function commandLink(title: string, command: string, ...args: unknown[]): string {
  const query = encodeURIComponent(JSON.stringify(args)).replace(
    /[()]/g,
    (bracket) => `%${bracket.charCodeAt(0).toString(16)}`,
  );
  return `[${title}](command:misstep.${command}?${query})`;
}

export function provideHovers(documents: Documents): vscode.Disposable {
  return vscode.languages.registerHoverProvider("*", {
    provideHover(document, position) {
      const rated = documents.get(document);
      if (!rated || rated.isStale) return undefined;
      const at = rated.solutionAt(position);
      const solution = rated.solutions[at];
      const step = solution.stepAt(position);
      if (step === undefined || !solution.rangeOf(step).contains(position)) return undefined;
      // The links are the only trusted part, and hold nothing from the document.
      const target = { uri: document.uri.toString(), step, solution: at };
      const links = new vscode.MarkdownString(
        Object.entries(LINKS)
          .map(([command, title]) => commandLink(title, command, target))
          .join(" · "),
      );
      links.isTrusted = { enabledCommands: Object.keys(LINKS).map((command) => `misstep.${command}`) };
      return new vscode.Hover([new vscode.MarkdownString(reasons(solution, step).join("\n\n")), links]);
    },
  });
}

function reasons({ subject }: RatedSolution, step: number): string[] {
  const { rating, ratingError, checks, labels, labeller, explanation } = subject.known;
  const { findings = [], hints = [], verified = 0 } = checks?.[step] ?? {};
  const scored = rating?.steps[step];
  const opinion = explanation?.result?.steps[step];
  const label = labelWords(labels.steps[step], labeller);
  const note = labels.steps[step].current?.note;
  const lines = [
    `**Step ${step + 1}: ${LEVEL_WORDS[subject.levels[step]]}**`,
    ...findings.map(({ message }) => `**Exact check:** ${asMarkdownText(message)}`),
    verified > 0 &&
      findings.length === 0 &&
      `**Exact check:** ${verified === 1 ? "its calculation holds" : `its ${verified} calculations hold`}.`,
    scored?.score != null &&
      scored.verdict &&
      `**${asMarkdownText(rating!.model)}:** ${scored.verdict}. A judge's verdict, not a proof.`,
    scored?.score != null &&
      !scored.verdict &&
      `**${asMarkdownText(rating!.model)}:** ${Math.round(scored.score * 100)}% likely to be right. ${rating!.triage ? "A small model's rough estimate." : "An estimate, not a proof."}`,
    scored?.score === null && !rating?.lowConfidence && `**Not scored:** ${asMarkdownText(scored.reason)}`,
    ratingError && `**Not scored:** ${asMarkdownText(ratingError)}`,
    rating?.lowConfidence && `**Low confidence:** ${asMarkdownText(rating.lowConfidence)}`,
    ...hints.map(
      ({ message, doubt }) => `**${doubt ? "Warning" : "Worth a look"}:** ${asMarkdownText(message)}`,
    ),
    (opinion?.verdict || opinion?.reason.length) &&
      `**Judge ${asMarkdownText(explanation!.result!.judge)}, ${opinion.verdict ?? "no verdict"}:** ${asMarkdownText(opinion.reason.map(({ text }) => text).join(""))}`,
    (label || note) && `**Label:** ${asMarkdownText([label, note].filter(Boolean).join(": "))}`,
  ];
  return lines.filter((line) => typeof line === "string" && line !== "") as string[];
}
