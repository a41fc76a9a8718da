import { eachRecord } from "../query/records";
import type { Job } from "../support/job";
import { changePoints, FEWEST_POINTS, levelsAround } from "./change-points";
import { changeInWords, hasRisen } from "./change-statements";
import { type Draft, inBins, type Run } from "./run";

const FALSE_ALARMS = 0.01;
/** Only so many training steps, so many samples of each, and so much of a reply's start and end are read. */
const READ = { steps: 60, samples: 48, characters: 1500 };
const LONGEST_PHRASE = 4;
const MOST_TESTED = 150;
const MOST_SHOWN = 5;
/** A phrase is worth a statement if its share changes by this factor, and by this much. */
const CLEAR = { factor: 3, gap: 0.15 };
const TOKEN = /<\/?\w+>|\\[a-z]+|[\p{sc=Han}\p{So}]|\p{L}+(?:['’]\p{L}+)?/gu;

/** Runs of words as they stand in the text, so that `contains` finds them again. */
function phrasesIn(text: string): Set<string> {
  const phrases = new Set<string>();
  const tokens = [...text.matchAll(TOKEN)];
  for (const [first, { index: start }] of tokens.entries()) {
    for (let last = first; last < Math.min(tokens.length, first + LONGEST_PHRASE); last++) {
      const phrase = text.slice(start, tokens[last].index + tokens[last][0].length);
      if (/[\d\n]|\s\s/.test(phrase)) break;
      // A short word is found inside many others.
      if (phrase.length > 3 || /[^a-z]/.test(phrase)) phrases.add(phrase);
    }
  }
  return phrases;
}

/** The phrases that take off or vanish over training. It needs no model. */
export async function phraseStatements(run: Run, job: Job): Promise<Draft[]> {
  const steps = inBins(run.steps, READ.steps).map((bin) => bin[bin.length >> 1]);
  if (steps.length < FEWEST_POINTS) return [];
  const picked = steps.map(({ samples }) => inBins([...samples], READ.samples).map(([index]) => index));
  const stepOf = new Map(picked.flatMap((samples, step) => samples.map((index) => [index, step])));
  const order = Uint32Array.from(stepOf.keys()).sort();
  const holders = new Map<string, number[]>();
  let next = 0;
  await eachRecord(
    run.table,
    order,
    ["problem", "response"],
    ([problem, response]) => {
      const text = String(response).toLowerCase();
      const read =
        text.length > 2 * READ.characters
          ? `${text.slice(0, READ.characters)}\n${text.slice(-READ.characters)}`
          : text;
      // What the problem says changes with the curriculum, and not with the policy.
      const asked = String(problem).toLowerCase();
      for (const phrase of phrasesIn(read))
        if (!asked.includes(phrase))
          (holders.get(phrase) ?? holders.set(phrase, []).get(phrase)!).push(order[next]);
      next++;
    },
    job,
  );

  // Candidates are chosen by how much they vary between training steps, in whatever order, so the test stays valid.
  const candidates = [...holders]
    .filter(([, { length }]) => length >= Math.max(6, order.length / 100))
    .map(([phrase, samples]) => {
      const shares = steps.map(() => 0);
      for (const index of samples) shares[stepOf.get(index)!] += 1 / picked[stepOf.get(index)!].length;
      const usual = samples.length / order.length;
      const spread =
        shares.reduce((total, share) => total + (share - usual) ** 2, 0) / (usual * (1 - usual) + 0.01);
      return { phrase, samples: new Set(samples), shares, spread };
    })
    .sort((a, b) => b.spread - a.spread || b.phrase.length - a.phrase.length)
    .slice(0, MOST_TESTED);
  const changes = changePoints(
    candidates.map(({ shares }) => shares),
    FALSE_ALARMS,
  );
  const found = candidates.flatMap((candidate, at) => {
    const point = changes[at];
    if (!point) return [];
    const change = { ...point, since: steps[point.at].step, ...levelsAround(candidate.shares, point) };
    const [low, high] = [change.before, change.after].sort((a, b) => a - b);
    return high - low >= CLEAR.gap && high >= CLEAR.factor * low
      ? { ...candidate, change, gap: high - low }
      : [];
  });

  const shown: typeof found = [];
  for (const each of found.sort((a, b) => b.gap - a.gap || b.phrase.length - a.phrase.length)) {
    const isInSameSamples = ({ samples }: typeof each): boolean =>
      [...each.samples].filter((index) => samples.has(index)).length > 0.7 * each.samples.size;
    if (shown.length < MOST_SHOWN && !shown.some(isInSameSamples)) shown.push(each);
  }
  return shown.map(({ phrase, change, samples }) => ({
    kind: "phrase",
    level: "observation",
    text: `The phrase “${phrase}” ${hasRisen(change) ? "takes off" : "vanishes"}: its share of replies ${changeInWords(change, true)}.`,
    detail:
      order.length < run.samples.length
        ? `Estimated from ${order.length.toLocaleString("en-US")} replies.`
        : undefined,
    where: `response contains ${JSON.stringify(phrase)}`,
    best: hasRisen(change) ? [...samples].reverse() : [...samples],
  }));
}
