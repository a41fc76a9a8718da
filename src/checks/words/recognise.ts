import type { Solution } from "../../solution/types";
import { anyOf, EDGE } from "../../support/phrases";
import { ENGLISH } from "./english";
import type { Language } from "./language";
import { OTHER_LANGUAGES, UNLISTED } from "./other-languages";

const SAMPLE_LENGTH = 300;
const SAMPLE_STEPS = 6;
/** So many letters of a script count as one common word. */
const LETTERS_PER_WORD = 3;
/** So many long words, of which none is a common English one, are some other language. */
const MANY_WORDS = 12;

type Counter = (sample: string) => number;

function counterOf(marks: string | RegExp): Counter {
  if (typeof marks !== "string") return (sample) => (sample.match(marks)?.length ?? 0) / LETTERS_PER_WORD;
  const words = new RegExp(`${EDGE}(?<!\\\\)${anyOf(marks)}(?=[ ,.:])${EDGE}`, "g");
  return (sample) => sample.match(words)?.length ?? 0;
}

const countEnglish = counterOf(ENGLISH.marks);
const countUnlistedLetters = counterOf(UNLISTED.letters);
const CANDIDATES: [Language | null, Counter][] = [
  ...OTHER_LANGUAGES.map((language): [Language, Counter] => [language, counterOf(language.marks)]),
  [null, counterOf(UNLISTED.words)],
];

/** The language of the steps; null for one that we have no lists for. Bare formulas pass for English. */
export function languageOf({ problem, steps }: Solution): Language | null {
  const sampleOf = (texts: string[]): string =>
    texts
      .map((text) => text.slice(0, SAMPLE_LENGTH))
      .join("\n")
      .toLowerCase();
  // The working may be in another language than the problem, and it is the working that makes claims.
  const working = recognise(sampleOf(steps.slice(0, SAMPLE_STEPS)));
  if (working !== undefined) return working;
  const whole = recognise(sampleOf([problem, ...steps.slice(0, SAMPLE_STEPS)]));
  return whole === undefined ? ENGLISH : whole;
}

/** Undefined where there are too few words to tell. */
function recognise(sample: string): Language | null | undefined {
  const english = countEnglish(sample);
  if (english > sample.length / 60 && !/[\u00c0-\u00d6\u0400-\u1fff\u3040-\ud7ff]/.test(sample))
    return ENGLISH;
  // Japanese shares letters with Chinese, and Ukrainian with Russian.
  if (countUnlistedLetters(sample) > english / 2 + 0.5) return null;
  const [best] = CANDIDATES.map(([language, count]) => ({ language, count: count(sample) })).sort(
    (a, b) => b.count - a.count,
  );
  if (best.count > english + 0.5) return best.language;
  if (english > 0) return ENGLISH;
  return (sample.match(/(?<![\\\p{L}])\p{L}{4,}/gu)?.length ?? 0) >= MANY_WORDS ? null : undefined;
}
