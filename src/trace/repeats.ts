/** A stretch of text that says the same again and again. Offsets are characters. */
export interface Repeat {
  start: number;
  /** Where its second turn begins. */
  again: number;
  end: number;
  /** Its length over that of what is new in it. */
  turns: number;
}

/** A run of this many tokens that was seen before counts as said again. */
const PHRASE = 8;
/** A new phrase weighs as much as this many old ones, so a stretch holds together while nine in ten are old. */
const NOVELTY = 9;
/** After this many new phrases on end, the writer has got out. */
const WAY_OUT = 60;
/** Digits and unspaced scripts come in pieces, so that an endless number is a loop too. */
const TOKEN = /\d{1,8}|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|\p{L}{1,24}|\S/gu;
const TOKEN_OR_NUMBER = new RegExp(String.raw`-?\d+(?:[.,]\d+)*|${TOKEN.source}`, "gu");

/** With `anyNumber`, phrases that differ only in their numbers are the same. */
export function repeatsIn(text: string, anyNumber: boolean): Repeat[] {
  const { offsets, phrases } = phrasesOf(text, anyNumber);
  const lastSeen = new Map<number, number>();
  const gaps = phrases.map((phrase, at) => {
    const before = lastSeen.get(phrase) ?? at;
    lastSeen.set(phrase, at);
    return at - before;
  });
  return oldStretches(gaps).flatMap(([from, to]) => {
    if (to - from < PHRASE) return [];
    const [again, period] = settled(gaps, from, to);
    const start = Math.max(0, again - period);
    const turns = (to - start) / new Set(phrases.slice(start, to)).size;
    return [
      { start: offsets[start], again: offsets[again], end: offsets[to - 1 + PHRASE] ?? text.length, turns },
    ];
  });
}

/** For each token, its offset and a hash of the phrase that starts with it. */
function phrasesOf(text: string, anyNumber: boolean): { offsets: number[]; phrases: number[] } {
  const ids = new Map<string, number>();
  const [offsets, tokens]: number[][] = [[], []];
  let end = 0;
  // Only white space lies between tokens, and finding each again costs less than a match object for it.
  for (const token of text.match(anyNumber ? TOKEN_OR_NUMBER : TOKEN) ?? []) {
    const last = token.charCodeAt(token.length - 1);
    const word = anyNumber && last >= 0x30 && last <= 0x39 ? "0" : token;
    tokens.push(ids.get(word) ?? ids.set(word, ids.size).size - 1);
    while (text.charCodeAt(end) !== token.charCodeAt(0)) end++;
    offsets.push(end);
    end += token.length;
  }
  const phrases: number[] = [];
  for (let at = 0; at + PHRASE <= tokens.length; at++) {
    let hash = 0;
    for (let next = at; next < at + PHRASE; next++)
      hash = (Math.imul(hash ^ (hash >>> 15) ^ tokens[next], 0x2c1b3c6d) + 1) | 0;
    phrases.push(hash >> 1);
  }
  return { offsets, phrases };
}

/** The stretches in which nearly every phrase is an old one. A gap of 0 marks a new phrase. */
function oldStretches(gaps: number[]): [from: number, to: number][] {
  const stretches: [number, number][] = [];
  let [from, to, weight, best] = [0, 0, 0, 0];
  for (let at = 0; at <= gaps.length; at++) {
    weight += gaps[at] ? 1 : -NOVELTY;
    if (weight > best) [best, to] = [weight, at + 1];
    if (at < gaps.length && weight > 0 && best - weight < WAY_OUT * NOVELTY) continue;
    if (best > 0) stretches.push([from, to]);
    [from, weight, best] = [at + 1, 0, 0];
  }
  return stretches;
}

/**
 * Where a stretch settles into turns, and a turn's length. It often opens with old words from far back, which
 * are not yet a loop: a turn is one whose phrases were last seen inside the stretch, or just before it.
 */
function settled(gaps: number[], from: number, to: number): [again: number, period: number] {
  const longest = (to - from) * 0.75;
  let again = from;
  while (again < to - 1 && !(gaps[again] > 0 && gaps[again] <= longest && recurs(gaps, again, to))) again++;
  return again < to - 1 ? [again, gaps[again]] : [from, Math.min(gaps[from], to - from)];
}

/** Whether the turn that would start here is, for the most part, a copy of the one just before it. */
function recurs(gaps: number[], at: number, to: number): boolean {
  const period = gaps[at];
  const end = Math.min(to, at + Math.max(period, 4 * PHRASE));
  let copies = 0;
  const stride = Math.ceil((end - at) / 64);
  for (let next = at; next < end; next += stride) copies += Number(gaps[next] > 0 && gaps[next] <= period);
  return copies * stride >= 0.9 * (end - at);
}
