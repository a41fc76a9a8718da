import { kindsOf, WORD_KINDS } from "./lexicon";

/** What one pass over a text finds. */
export interface TextProfile {
  length: number;
  /** Hashes of its words and LaTeX commands, in order. */
  words: number[];
  /** How many words of each of WORD_KINDS. */
  kinds: number[];
  numbers: string[];
  /** Letters that stand alone. */
  variables: Set<number>;
  commands: number;
  equalsSigns: number;
  sentences: number;
}

const STEP_MARKER = /^[\s#*]*(?:step \d+|\d{1,2}(?=\.\s))[:.]?/;
const NUMBER = /\d+(?:[.,]\d+)*/y;
const SENTENCE_END = /[.?!](?:\s+[a-z]|\s*$)/y;
/** The rest of a longer step tells the model nothing new. */
const MAX_LENGTH = 8000;
const MAX_REMEMBERED = 50_000;
const NO_KINDS = WORD_KINDS.map(() => 0);

/** By a word's hash, so that a word met before need not be cut out of its text. */
const remembered = new Map<number, { word: string; kinds: number[] }>();

// By code, as comparing characters as strings is several times slower.
const isLetter = (code: number): boolean => code >= 0x61 && code <= 0x7a;
const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;
const JOINERS = [..."'-"].map((char) => char.charCodeAt(0));

export function profileText(text: string): TextProfile {
  // A step's number says how it was written, not whether it is right.
  const body = text.trim().slice(0, MAX_LENGTH).normalize().toLowerCase().replace(STEP_MARKER, "");
  const profile: TextProfile = {
    length: body.length,
    words: [],
    kinds: NO_KINDS.slice(),
    numbers: [],
    variables: new Set(),
    commands: 0,
    equalsSigns: 0,
    sentences: 0,
  };
  for (let at = 0; at < body.length;) {
    const code = body.charCodeAt(at);
    if (isLetter(code)) at = readWord(body, at, profile);
    else if (isDigit(code)) {
      NUMBER.lastIndex = at;
      NUMBER.test(body);
      profile.numbers.push(body.slice(at, (at = NUMBER.lastIndex)));
    } else {
      const char = body[at];
      if (char === "=") profile.equalsSigns++;
      SENTENCE_END.lastIndex = at++;
      if ((char === "." || char === "?" || char === "!") && SENTENCE_END.test(body)) profile.sentences++;
    }
  }
  return profile;
}

/** Adds the word, command or variable that starts here, and gives where it ends. */
function readWord(body: string, start: number, profile: TextProfile): number {
  let end = start;
  let hash = 0x811c9dc5 | 0;
  for (; end < body.length; end++) {
    const code = body.charCodeAt(end);
    if (!isLetter(code) && !(end > start + 1 && JOINERS.includes(code) && isLetter(body.charCodeAt(end + 1))))
      break;
    hash = Math.imul(hash ^ code, 0x01000193);
  }
  if (end === start + 1) {
    profile.variables.add(body.charCodeAt(start));
    return end;
  }
  hash >>>= 2;
  let entry = remembered.get(hash);
  if (entry?.word.length !== end - start || !body.startsWith(entry.word, start)) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    // A slice would keep its whole step alive.
    const word = [...body.slice(start, end)].join("");
    remembered.set(hash, (entry = { word, kinds: kindsOf(word) }));
  }
  if (body.charAt(start - 1) === "\\") profile.commands++;
  profile.words.push(hash);
  for (const kind of entry.kinds) profile.kinds[kind]++;
  return end;
}
