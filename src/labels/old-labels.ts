import { readFile } from "node:fs/promises";
import { readPrompt } from "../datasets/formats/turns";
import type { Example, Row } from "../datasets/types";
import { normalText, problemKey, problemOf, solutionOf } from "../solution/problem";
import { grouped } from "../support/grouped";
import type { Job } from "../support/job";
import { count } from "../support/words";
import { placeFormerLabels } from "./former-readings";
import type { Home, LabelLog, OldLabel } from "./log";
import { DOCUMENT_PLACE, pairTexts, placeOf } from "./lookup";
import { lineageOf, type StepNode } from "./step-tree";

// The first release named a problem by its words alone, as that release read them. This finds the rows that such
// labels were given to. The log itself is never rewritten.

/** What has been found for one old label. */
interface Search {
  label: OldLabel;
  /** By problem, wherever the label's text fits. */
  fits: Map<string, Home>;
  /** What stands at the label's own place. */
  atPlace?: Home;
}

type Rows = AsyncIterable<Row> | Iterable<Row>;

/** Reads all rows only if the log has labels that may have to be moved. `document` is the path of a solution file. */
export async function placeOldLabels(
  log: LabelLog,
  rows: () => Rows,
  document: string | false,
  job: Job,
): Promise<void> {
  if (!document) await placeFormerLabels(log, rows);
  const searches = log.unplaced().map((label): Search => ({ label, fits: new Map() }));
  if (searches.length === 0) return;
  const finder = new Finder(log, searches);
  if (document) {
    const examples: [Example, number][] = [];
    for await (const entry of rows()) if ("example" in entry) examples.push([entry.example, entry.row]);
    // Headings and the other problems were steps then, and are in no solution now.
    const whole = unspaced(await readFile(document, "utf8").catch(() => ""));
    const text = [whole, ...examples.map(([example]) => textOf(example))].join("");
    for (const [example, row] of examples) finder.visit(example, row, text);
  } else for await (const entry of rows()) if ("example" in entry) finder.visit(entry.example, entry.row);

  const homes = new Map<string, Home[]>();
  let shared = 0;
  for (const { label, fits, atPlace } of searches) {
    const found = atPlace
      ? [atPlace]
      : fits.size === 1 || label.place === undefined
        ? [...fits.values()]
        : [];
    if (found.length > 0) homes.set(label.id, found);
    if (found.length > 1) shared++;
  }
  await log.settle(homes);
  if (shared > 0)
    job.onNotice?.(
      `${count(shared, "label or flag", "labels or flags")} in ${log.path} name no row, and fit problems that differ only in their images or earlier turns. Each counts for all that it fits, until you change it there.`,
    );
}

class Finder {
  private readonly byNode: Map<StepNode | undefined, Search[]>;
  private readonly byPlace: Map<string | undefined, Search[]>;
  /** Flags and verdicts, by their problem's words. */
  private readonly byWords: Map<string, Search[]>;
  /** The old words of each problem that had a chat template in them, by the problem as it is read now. */
  private readonly templated: Map<string, string[]>;

  constructor(
    private readonly log: LabelLog,
    searches: Search[],
  ) {
    this.byNode = grouped(searches, ({ label }) => label.node);
    this.byPlace = grouped(searches, ({ label }) => label.node && label.place);
    this.byWords = grouped(this.byNode.get(undefined) ?? [], ({ label }) => normalText(label.problem!));
    const words = new Set(searches.map(({ label }) => label.problem ?? lineageOf(label.node!)[0].text ?? ""));
    const templated = [...words].filter((text) => readPrompt(text, "problem").problem !== text);
    this.templated = grouped(templated, (text) => problemKey(readPrompt(text, "problem")));
  }

  visit(example: Example, row: number, documentText?: string): void {
    const key = problemKey(example);
    const places = (attempt: number): string[] =>
      documentText !== undefined
        ? [DOCUMENT_PLACE]
        : [`row ${row}`, `id ${example.id}`].flatMap((place) => [place, `${place} #${attempt}`]);
    function fit(search: Search, home: Home, attempt: number): void {
      if (!search.fits.has(key)) search.fits.set(key, home);
      if (places(attempt).includes(search.label.place!) && !search.atPlace?.asked) search.atPlace = home;
    }

    let text: string | undefined;
    function isReread(problem: string, steps: string[]): boolean {
      // A rollout's text has become calls and results, in which its old steps cannot be looked up.
      if (example.run && example.problem && problem.includes(normalText(example.problem))) return true;
      text ??= textOf(example);
      const whole = documentText ?? text;
      return (
        text.includes(unspaced(steps.at(-1)!)) &&
        isSameProblem(problem, example, documentText) &&
        steps.every((each) => whole.includes(unspaced(each)))
      );
    }

    for (const problem of [example.problem, ...(this.templated.get(key) ?? [])]) {
      for (const [attempt, { steps }] of example.attempts.entries())
        for (const [step, node] of this.log.steps.pathOf({ problem, steps }).entries())
          for (const search of this.byNode.get(node) ?? [])
            fit(search, { asked: solutionOf(example, steps), step }, attempt);
      for (const search of this.byWords.get(normalText(problem)) ?? []) {
        const { responses } = search.label;
        const pair = responses && example.kind === "preference" ? pairTexts(example) : undefined;
        // A response may have gained its thinking since.
        const isSamePair = pair?.every((text, at) => normalText(text).endsWith(normalText(responses![at])));
        if (!responses || isSamePair) fit(search, { asked: problemOf(example), responses: pair }, 0);
      }
    }
    for (const attempt of example.attempts.keys()) {
      const searches = places(attempt).flatMap((place) => this.byPlace.get(place) ?? []);
      for (const search of searches.filter(({ atPlace }) => !atPlace?.asked)) {
        const [problem, ...steps] = lineageOf(search.label.node!).map((node) => normalText(node.text ?? ""));
        const step = stepAfterTrimming(problem, steps, example, attempt);
        if (step !== undefined)
          search.atPlace = { asked: solutionOf(example, example.attempts[attempt].steps), step };
        else if (search.fits.size === 0 && isReread(problem, steps))
          search.atPlace ??= { reread: { row, place: placeOf(example, row, attempt) } };
      }
    }
  }
}

/**
 * The labelled step, where today's reading only leaves out text that stood before it: a template around the
 * problem, or the problems before this one in the file.
 */
function stepAfterTrimming(
  problem: string,
  steps: string[],
  example: Example,
  attempt: number,
): number | undefined {
  const asked = normalText(example.problem);
  const own = example.attempts[attempt].steps.slice(0, steps.length).map(normalText);
  // The first step may have lost a "Solution:" before it.
  const isSameStep = (old = "", text: string, at: number): boolean =>
    at === 0 ? old.endsWith(text) : old === text;
  const step = own.findLastIndex((_, last) =>
    own.slice(0, last + 1).every((text, at) => isSameStep(steps.at(at - last - 1), text, at)),
  );
  if (step < 0 || asked === "" || asked === problem) return undefined;
  const dropped = steps.slice(0, steps.length - step - 1);
  return (dropped.length > 0 ? dropped.join(" ") : problem).includes(asked) ? step : undefined;
}

/** The first release took the last result in an agent's run for its problem. */
function isSameProblem(old: string, { problem, run }: Example, documentText?: string): boolean {
  return documentText !== undefined || run !== undefined || old.includes(normalText(problem));
}

/** Chinese and Japanese are now cut where no space stood. */
const unspaced = (text: string): string => normalText(text).replaceAll(" ", "");

function textOf({ problem, attempts }: Example): string {
  return unspaced([problem, ...attempts.flatMap(({ text, steps }) => [text, ...steps])].join(" "));
}
