import { byAnswer } from "../../answers";
import { decidePair } from "../../labels/decide";
import type { LabelLog } from "../../labels/log";
import { groupKey, trainingStepOf } from "../../samples/group";
import { Sample } from "../../samples/sample";
import { firstMarked, gravestLevel, stepLevels } from "../../scoring/levels";
import type { Rating, StepLevel } from "../../scoring/types";
import { normalText, problemKey } from "../../solution/problem";
import { type Job, pacer } from "../../support/job";
import { sum } from "../../support/numbers";
import type { Trace } from "../../trace/types";
import type { RowDetail } from "../workbench/types";
import type { GroupView, SampleCard } from "./types";

const MOST_SAMPLES = 256;
const STRIP_CELLS = 24;

export interface GroupSource {
  /** The rows of the group that a row is in, itself among them. */
  rows: number[];
  detail(row: number): Promise<RowDetail>;
  log: LabelLog;
  labeller: string;
}

/** The group that a row belongs to; null if the row's sample is its problem's only one. */
export async function groupAround(
  row: number,
  { rows, detail, log, labeller }: GroupSource,
  job: Job,
): Promise<GroupView | null> {
  const own = await detail(row);
  if ("error" in own || own.example.kind === "preference") return null;
  if (rows.length < 2 && own.example.attempts.length < 2) return null;
  const key = groupKey(own.example, row);
  const pace = pacer(job);
  const cards: SampleCard[] = [];
  const texts: string[] = [];
  // In a group too large to show, the open row's neighbours are those that matter.
  const from = Math.max(0, Math.min(rows.indexOf(row) - MOST_SAMPLES / 2, rows.length - MOST_SAMPLES));
  const near = rows.slice(from, from + MOST_SAMPLES);
  let more = rows.length - near.length;
  for (const each of near.includes(row) ? near : [row]) {
    const found = each === row ? own : await detail(each);
    if ("error" in found || groupKey(found.example, each) !== key) continue;
    for (const [attempt, { text }] of found.example.attempts.entries()) {
      if (cards.length >= MOST_SAMPLES && each !== row) more++;
      else {
        cards.push(cardOf(new Sample(found.example, each, attempt), found.ratings[attempt]));
        texts.push(normalText(text));
      }
      await pace();
    }
  }

  const verdicts = [...(log.pairsOfProblem.get(problemKey(own.example)) ?? [])].flatMap((pair) => {
    const said = decidePair(log, pair, { labeller }).counted;
    if (!said) return [];
    const [a, b] = said.responses.map((text) => cards[texts.indexOf(normalText(text))]);
    return a && b
      ? [
          {
            a: { row: a.row, attempt: a.attempt },
            b: { row: b.row, attempt: b.attempt },
            verdict: said.verdict!,
          },
        ]
      : [];
  });
  const { goldAnswer = null } = own.example;
  return { step: trainingStepOf(own.example), gold: goldAnswer, byAnswer: byAnswer(cards), more, verdicts };
}

function cardOf(sample: Sample, rating: Rating | null): SampleCard {
  const { row, index, answer, correct, reward, trace, attempt } = sample;
  const sizes = attempt.steps.map((step) => step.length);
  const levels = rating ? stepLevels(rating) : sizes.map((): StepLevel => "unscored");
  return {
    row,
    attempt: index,
    answer,
    correct,
    reward,
    characters: attempt.text.length,
    hasLoop: sample.loop,
    isTruncated: sample.truncated,
    steps: sizes.length,
    score: rating?.lowConfidence ? null : (rating?.score ?? null),
    level: gravestLevel(levels),
    firstError: firstMarked(levels),
    strip: stripOf(sizes, levels, trace),
  };
}

function stripOf(sizes: number[], levels: StepLevel[], trace: Trace | undefined): SampleCard["strip"] {
  const shareOf = (from: number, to: number | undefined): number =>
    sum(sizes.slice(from, to)) / (sum(sizes) || 1);
  if (trace)
    return trace.sections.map(({ start, kind }, at) => ({
      kind,
      share: shareOf(start, trace.sections[at + 1]?.start),
    }));
  const each = Math.ceil(sizes.length / STRIP_CELLS) || 1;
  return Array.from({ length: Math.ceil(sizes.length / each) }, (_, at) => ({
    level: gravestLevel(levels.slice(at * each, (at + 1) * each)),
    share: shareOf(at * each, (at + 1) * each),
  }));
}
