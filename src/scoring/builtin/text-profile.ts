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
  /** Letters outside the Latin alphabet, Greek aside. */
  foreignLetters: number;
}

const PIECE =
  /\\?[a-z]+(?:['-][a-z]+)?|\d+(?:[.,]\d+)*|=|[.?!](?=\s+[a-z]|\s*$)|[\u0400-\u1fff\u3040-\ud7ff]+/g;
const STEP_MARKER = /^[\s#*]*(?:step \d+|\d{1,2}(?=\.\s))[:.]?/;
/** The rest of a longer step tells the model nothing new. */
const MAX_LENGTH = 8000;
const MAX_REMEMBERED = 50_000;

const remembered = new Map<string, { hash: number; kinds: number[] }>();

function lookUp(word: string): { hash: number; kinds: number[] } {
  let entry = remembered.get(word);
  if (!entry) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    let hash = 0x811c9dc5;
    for (let at = 0; at < word.length; at++) hash = Math.imul(hash ^ word.charCodeAt(at), 0x01000193);
    entry = { hash: hash >>> 2, kinds: kindsOf(word.replace("\\", "")) };
    // A slice would keep its whole step alive.
    remembered.set([...word].join(""), entry);
  }
  return entry;
}

export function profileText(text: string): TextProfile {
  // A step's number says how it was written, not whether it is right.
  const body = text.slice(0, MAX_LENGTH).toLowerCase().replace(STEP_MARKER, "");
  const profile: TextProfile = {
    length: body.length,
    words: [],
    kinds: new Array<number>(WORD_KINDS.length).fill(0),
    numbers: [],
    variables: new Set(),
    commands: 0,
    equalsSigns: 0,
    sentences: 0,
    foreignLetters: 0,
  };
  for (const piece of body.match(PIECE) ?? []) {
    const first = piece[0];
    if (first === "=") profile.equalsSigns++;
    else if (first >= "0" && first <= "9") profile.numbers.push(piece);
    else if (first < "A") profile.sentences++;
    else if (first > "z") profile.foreignLetters += piece.length;
    else if (piece.length === 1) profile.variables.add(piece.charCodeAt(0));
    else {
      const { hash, kinds } = lookUp(piece);
      if (first === "\\") profile.commands++;
      profile.words.push(hash);
      for (const kind of kinds) profile.kinds[kind]++;
    }
  }
  return profile;
}
