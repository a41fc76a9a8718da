import { excerptOfMath } from "../solution/excerpt";

const LENGTH = 90;
const SENTENCE_END = /(?<=[.?!:])(?<!\b(?:e\.g|i\.e|Dr|Mrs?|vs|\d)\.)\s+|(?<=[。？！])|\n+/;
/** Words that any section might open with. */
const LEAD_IN =
  /^(?:[#*>\s-]+|(?:okay|ok|alright|all right|so|hmm+|well|wait|but|and|now|no|oh|hold on|actually|alternatively|however|perhaps|maybe|then|thus|therefore)\b[,.:!]?\s*)+/i;
const EMPTY_WORDS =
  /\b(?:let|me|us|s|i|we|m|ll|can|should|need|to|try|think|see|check|double|verify|again|that|this|it|the|a|an|is|be|of|about|just|sure|make|made|have|once|more|step|by|carefully|here|figure|out|problem|right|correct|another|different|approach|way|mistake|not|seems|final|answer|got|for|second|moment|in|my|differently|solve|how|confirm)\b|[^\p{L}\d]/giu;
/** The first letter of a word, and not of a variable or a function. */
const PROSE_START =
  /^(?!sin|cos\b|tan\b|log\b|ln\b|mod\b|gcd|lcm)(?:\p{Ll}(?=[\p{Ll}'’]+,? \p{L})|a(?= \p{L}{3}))/u;
const TELLING_CHARACTERS = 10;

/** A section's first sentence that says what it is about, rather than only that something is coming. */
export function titleOf(steps: string[]): string {
  const sentences = steps
    .slice(0, 3)
    .flatMap((step) => step.slice(0, 1000).split(SENTENCE_END))
    .map((sentence) => sentence.replace(LEAD_IN, "").replaceAll("**", "").trim())
    .filter((sentence) => /[\p{L}\d]/u.test(sentence))
    .slice(0, 5);
  const isTelling = (sentence: string): boolean =>
    sentence.replace(EMPTY_WORDS, "").length >= TELLING_CHARACTERS;
  const isProse = (sentence: string): boolean => /\p{L}{3,} \p{L}{2,}|\p{sc=Han}/u.test(sentence);
  const title =
    sentences.find((each) => isTelling(each) && isProse(each)) ?? sentences.find(isTelling) ?? sentences[0];
  const words = (title ?? steps[0]).replace(/[.:,]$/, "");
  return excerptOfMath(
    words.replace(PROSE_START, (first) => first.toUpperCase()),
    LENGTH,
  );
}
