/** Replacement and control characters, and UTF-8 that was decoded as Latin-1. */
// eslint-disable-next-line no-control-regex
const DAMAGE = /\uFFFD|[^\P{Cc}\t\n\r\x1b]|[ÃÂ][\x80-\xbf]|â€[^\s\w]/u;
/** Latin letters and those of another alphabet within one word. */
const MIXED_WORD =
  /[a-z]{2}[\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Thai}]|[\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Thai}][a-z]{2}/u;
/** Latin and Greek are left out, since mathematics in any language has them. */
const SCRIPTS = [
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u,
  /\p{sc=Hangul}/u,
  /\p{sc=Cyrillic}/u,
  /\p{sc=Arabic}/u,
  /\p{sc=Hebrew}/u,
  /\p{sc=Thai}/u,
  /\p{sc=Devanagari}/u,
];
const BEYOND_GREEK = /[\u0400-\u1cff\u2e80-\ud7ff]/;

/** Damage that the problem has too was only copied. */
export function isGarbled(response: string, problem: string): boolean {
  const has = (text: string): boolean =>
    DAMAGE.test(text) || (BEYOND_GREEK.test(text) && MIXED_WORD.test(text));
  return has(response) && !has(problem);
}

/** Whether the reply has letters of a script that its prompt has none of. */
export function mixesScripts(response: string, prompt: string): boolean {
  return (
    BEYOND_GREEK.test(response) && SCRIPTS.some((script) => script.test(response) && !script.test(prompt))
  );
}
