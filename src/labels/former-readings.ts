import type { Example, Row } from "../datasets/types";
import { normalText, problemKey, problemOf, solutionOf } from "../solution/problem";
import { grouped } from "../support/grouped";
import type { Home, LabelLog, OldLabel } from "./log";
import { placeOf } from "./lookup";

// A label names its row by the text. Where release 0.2 read a row otherwise, the row still says how, and this moves
// the labels of that text to the row as it is read today. The log itself is never rewritten.

/** A file that is read otherwise shows that in its first rows. */
const ROWS_TO_SHOW_IT = 200;

const isReadOtherwise = ({ formerProblem, attempts }: Example): boolean =>
  formerProblem !== undefined || attempts.some(({ former, run }) => former ?? run);

export async function placeFormerLabels(
  log: LabelLog,
  rows: () => AsyncIterable<Row> | Iterable<Row>,
): Promise<void> {
  const labels = log.movable();
  if (labels.length === 0) return;
  const byNode = grouped(labels, ({ node }) => node);
  const byProblem = grouped(byNode.get(undefined) ?? [], ({ key }) => key);
  const found = new Map<OldLabel, { home: Home; isAtPlace: boolean }[]>();
  let hasChanged = false;

  for await (const entry of rows()) {
    if (!hasChanged && entry.row >= ROWS_TO_SHOW_IT) break;
    if ("error" in entry || !isReadOtherwise(entry.example)) continue;
    hasChanged = true;
    const { row, example } = entry;
    const asked = { ...problemOf(example), ...example.formerProblem, run: example.run };
    const note = (label: OldLabel, home: Home, attempt: number): unknown =>
      found.set(label, [
        ...(found.get(label) ?? []),
        { home, isAtPlace: label.place === placeOf(example, row, attempt) },
      ]);

    for (const [attempt, { steps, former }] of example.attempts.entries()) {
      const isRecut = former !== undefined && former.text !== example.attempts[attempt].text && !example.run;
      for (const [step, node] of log.steps.pathOf(solutionOf(asked, former?.steps ?? steps)).entries()) {
        const home = isRecut
          ? { reread: { row, place: placeOf(example, row, attempt) } }
          : { asked: solutionOf(example, steps), step };
        for (const label of byNode.get(node) ?? []) note(label, home, attempt);
      }
    }
    const textAt = (at: number): string =>
      normalText((example.attempts[at].former ?? example.attempts[at]).text);
    for (const label of byProblem.get(problemKey(asked)) ?? []) {
      const texts = label.responses?.map((text) =>
        example.attempts.findIndex((_, at) => textAt(at) === normalText(text)),
      );
      if (texts?.includes(-1)) continue;
      const responses = texts?.map((at) => example.attempts[at].text) as [string, string] | undefined;
      note(label, { asked: problemOf(example), responses }, 0);
    }
  }

  const homes = [...found].map(([{ id }, fits]): [string, Home[]] => {
    const own = fits.filter(({ isAtPlace }) => isAtPlace);
    return [id, (own.length > 0 ? own : fits).map(({ home }) => home)];
  });
  if (homes.length > 0) await log.settle(new Map(homes));
}
