import { count } from "../support/words";
import type { Part } from "./parts";
import { totalTokens } from "./tokens";
import type { Explanation, Prose } from "./types";

/** A part with what the judge said of it, or why it said nothing. */
export type JudgedPart = Part & ({ explanation: Explanation } | { refusal: string });

const nameOf = ({ start, end }: Part): string =>
  end - start > 1 ? `Steps ${start + 1} to ${end}` : `Step ${end}`;

/** One explanation from those of a trace's parts, at least one of which was judged. */
export function joinParts(parts: JudgedPart[]): Explanation {
  const judged = parts.filter((part) => "explanation" in part);
  const all = judged.map(({ explanation }) => explanation);
  const cutNote = parts.some(({ from }) => from > 0)
    ? ["The judge had room for only the latest of the earlier steps."]
    : [];
  if (parts.length === 1) return { ...all[0], notes: [...all[0].notes, ...cutNote] };

  const isWhole = parts.at(-1)!.end === all[0].steps.length;
  const firstUnpassed = parts.find(
    (part) => !("explanation" in part) || part.explanation.verdict !== "correct",
  );
  const faulted = all.find(({ verdict }) => verdict === "incorrect");
  // An error is the first only if all before it was passed.
  const isFirst = firstUnpassed && "explanation" in firstUnpassed && firstUnpassed.explanation === faulted;
  const joined = (field: "raw" | "thinking"): string =>
    judged
      .flatMap((part) => (part.explanation[field] ? `[${nameOf(part)}]\n${part.explanation[field]}` : []))
      .join("\n\n");
  return {
    ...all[0],
    verdict: faulted ? "incorrect" : isWhole && !firstUnpassed ? "correct" : null,
    firstError: isFirst ? faulted.firstError : null,
    steps: all[0].steps.map(
      (none, step) =>
        judged.find(({ start, end }) => start <= step && step < end)?.explanation.steps[step] ?? none,
    ),
    correction: faulted?.correction ?? null,
    evaluation: judged.flatMap((part): Prose[] =>
      part.explanation.evaluation.length > 0
        ? [{ kind: "text", text: `\n\n${nameOf(part)}: ` }, ...part.explanation.evaluation]
        : [],
    ),
    raw: joined("raw"),
    thinking: joined("thinking"),
    state:
      !isWhole || all.at(-1)!.state === "writing"
        ? "writing"
        : all.some(({ state }) => state === "cut-off")
          ? "cut-off"
          : "finished",
    steered: all.some(({ steered }) => steered),
    confidence: null,
    cached: all.every(({ cached }) => cached),
    tokens: totalTokens(all.map(({ tokens }) => tokens)),
    notes: [
      ...(isWhole
        ? [`This is too long for one reply, so it was judged in ${count(parts.length, "section")}.`]
        : []),
      ...cutNote,
      ...parts.flatMap((part) =>
        ("refusal" in part ? [part.refusal] : part.explanation.notes).map(
          (note) => `${nameOf(part)}: ${note}`,
        ),
      ),
    ],
  };
}
