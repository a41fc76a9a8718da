import { asProse, normalised } from "./normalise";

const LETTER_FIRST =
  /^(?:(?:[Aa]nswer|[Oo]ption|[Cc]hoice)[:_]? ?)*(?:\(([A-Ja-j])\)|([A-J])(?:[.):]|$| - |(?= \()))[ :.]*/;
const LETTER_LAST =
  /[ ,]*(?:\((?:(?:[Oo]ption|[Cc]hoice|[Aa]nswer) ?)\(?([A-J])\)?\)|(?<= )\(([A-J])\)|(?:[Oo]ption|[Cc]hoice)[ _]\(?([A-J])\)?)\.?$/;
/** "(A) and (B)" is two choices, and "(a) + b" none. */
const NOT_ONE_CHOICE = /\([A-J]\)|^[+*/^=]|^,? ?(?:and|or) [A-J]\b|(?:^| )[B-J][.):] \S/;

/** The letter of "(C) 210" or "210 (option C)", and what is said beside it. */
export function choiceIn(text: string): { letter: string; rest: string } | null {
  if (!/[A-J]|[a-j][)）]/.test(text)) return null;
  const bare = asProse(normalised(text)).replace(/^([A-J])\1{4}$/, "$1");
  const match = LETTER_FIRST.exec(bare) ?? LETTER_LAST.exec(bare);
  const rest = match && bare.replace(match[0], "");
  if (!match || NOT_ONE_CHOICE.test(rest!)) return null;
  return { letter: match.slice(1).find(Boolean)!.toUpperCase(), rest: rest! };
}

/** The letters of "A, C", "A and C" or "AC", in order; null if it is anything else. */
export function lettersOf(text: string): string | null {
  if (!/^[^\d]*[A-J][^\d]*[A-J]/.test(text)) return null;
  const bare = asProse(normalised(text)).replace(/[()]/g, "");
  return /^[A-J](?:(?:, ?|,? and | )?[A-J])+$/.test(bare) ? bare.match(/[A-J]/g)!.sort().join("") : null;
}
