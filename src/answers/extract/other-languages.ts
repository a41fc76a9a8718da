import { anyOf, EDGE } from "../../support/phrases";
import type { Span } from "../../solution/types";

/** For each language, its words for "answer" and then those that may link it to the value. */
const ANNOUNCING = {
  German: ["antwort, endergebnis, ergebnis, lösung", "ist, lautet, beträgt"],
  French: ["réponse, réponse finale, résultat, résultat final", "est"],
  Spanish: ["respuesta, respuesta final|correcta, resultado", "es"],
  Portuguese: ["resposta, resposta final|correta", "é"],
  Italian: ["risposta, risposta finale|corretta", "è"],
  Dutch: ["antwoord", "is"],
  Polish: ["odpowiedź", "to, brzmi"],
  Czech: ["odpověď, výsledek", "je"],
  Scandinavian: ["svar, svaret", "är, er"],
  Finnish: ["vastaus", "on"],
  Hungarian: ["válasz", ""],
  Romanian: ["răspuns, răspunsul", "este"],
  Greek: ["απάντηση", "είναι"],
  Hebrew: ["תשובה, התשובה", "היא"],
  Persian: ["پاسخ, جواب", ""],
  Tamil: ["விடை, பதில்", ""],
  Tagalog: ["sagot", "ay"],
  Malay: ["jawapan, jawapannya", "ialah"],
  Turkish: ["cevap, yanıt", ""],
  Indonesian: ["jawaban, jawabannya", "adalah"],
  Vietnamese: ["đáp án, đáp số, câu trả lời", "là"],
  Swahili: ["jibu", "ni"],
  Russian: ["ответ, відповідь", "равен, будет, это"],
  Arabic: ["الإجابة, الجواب", "هي, هو"],
  Hindi: ["उत्तर", "है"],
  Bengali: ["উত্তর, উত্তরটি", "হল, হলো, হচ্ছে, হবে"],
  Telugu: ["సమాధానం, జవాబు", ""],
  Thai: ["คำตอบ", "คือ"],
  Chinese: [
    "答案, 答案】, 故选, 应选, 所以选, 因此选, 正确选项, 答：, 答:",
    "是, 为, 為, 应该是, 应为, 就是, 选, 择",
  ],
  Japanese: ["答え, 答, 正解, 解答", "は"],
  Korean: ["정답, 답", "은"],
};
const [NOUNS, LINKS] = [0, 1].map((at) => anyOf(...Object.values(ANNOUNCING).map((words) => words[at])));
const CUES = Object.values(ANNOUNCING).flatMap(([nouns]) =>
  nouns.split(", ").map((noun) => noun.split(" ")[0]),
);
const ANNOUNCEMENT = new RegExp(
  String.raw`${EDGE}${NOUNS}${EDGE}[\s*]{0,3}(?:${LINKS}${EDGE})?(?:[\s*:：、—–]|- |\b(?:also|donc)\b){0,8}`,
  "giu",
);

const NUMBER = String.raw`[-−]?\p{Nd}+(?:[.,]\p{Nd}+|[ \u00a0\u202f]\d{3}(?!\d))*(?:\/\d+)?(?: ?%|[万億亿])?`;
const FORMULA = String.raw`\$\$?[^$\n]{1,200}\$\$?(?!\d)|\\\([^\n]{1,200}?\\\)`;
const CHOICES = String.raw`[(（]?[A-J](?:[、, ]?[A-J]){0,3}[)）]?(?![A-Za-zÀ-ÿ]| [a-zà-ÿ])`;
const VALUE = new RegExp(
  String.raw`^(?:${FORMULA}|${CHOICES}|[$€£¥]?${NUMBER}(?=\s*(?:[^\s+*×/=^:：√π(a-z-]|[a-z]{2}|$)))`,
  "u",
);
/** What is left of the sentence, if that is short and no prose: "2√3", "x = 2". */
const BARE_FORMULA = /^[^\n。．；;\p{Lo}]{1,60}?(?=\.?\s*(?:[。．；;\n]|$))/u;
const NUMBERS = new RegExp(NUMBER, "gu");

const CONCLUDING =
  anyOf(`also, daher, somit, deshalb, folglich, insgesamt, donc, ainsi, par conséquent, au total, por lo tanto,
  por tanto, entonces, así que, en total, portanto, quindi, итак, следовательно, таким образом, значит, поэтому, всего,
  kwa hivyo, kwa hiyo, 因此, 所以, 故, 综上, したがって, よって, つまり, 따라서, ดังนั้น, সুতরাং, অতএব, కాబట్టి, इसलिए`);
const CONCLUDES = new RegExp(`${EDGE}${CONCLUDING}${EDGE}`, "iu");
const ENGLISH = /\b(?:the|and|is|are|of|we|it|have|there|that|this|for|with|she|they|thus|therefore|step)\b/i;
const SENTENCE_END = /[.!?](?=\s)|[。！？।\n]/g;

/** What follows the last "Die Antwort ist" or "答案是". */
export function announcedAbroad(text: string): Span | null {
  // The pattern is slow to compile, and most texts have none of its words.
  const lower = text.toLowerCase();
  if (!CUES.some((cue) => lower.includes(cue))) return null;
  for (const match of [...text.matchAll(ANNOUNCEMENT)].slice(-3).reverse()) {
    const start = match.index + match[0].length;
    const rest = text.slice(start, start + 240);
    const value = VALUE.exec(rest)?.[0] ?? BARE_FORMULA.exec(rest)?.[0];
    const isLast = text.length - start < 400;
    if (
      value &&
      isLast &&
      /[\p{Nd}$\\]|^\W?[A-J]/u.test(value) &&
      !/\p{L}{4,} \p{L}{2,}/u.test(value.replace(/\\\w+/g, ""))
    )
      return { start, end: start + value.length };
    // "答：一共有 50 个。"
    const [sentence] = rest.split(SENTENCE_END);
    const inside =
      isLast && /[:：是は]\W*$|\s$/.test(match[0]) && valueInSentence(sentence, text.slice(0, start));
    if (inside) return { start: start + inside.start, end: start + inside.end };
  }
  return null;
}

/** The value in the closing sentence of a text that is not English, if it concludes or repeats a result. */
export function concludedAbroad(text: string): Span | null {
  const body = text.trimEnd();
  if (!/[.!。！।*]$|[\u0e00-\u0e7f]$/.test(body)) return null;
  const start = [...body.slice(0, -1).matchAll(SENTENCE_END)].reduce((_, end) => end.index + 1, 0);
  const sentence = body.slice(start);
  if (ENGLISH.test(body) && !/[^\0-\u00bf\u00d7\u00f7\u0370-\u03ff\u2000-\u2bff]/.test(sentence)) return null;
  const value =
    (sentence.match(/\p{L}/gu)?.length ?? 0) > 2 && valueInSentence(sentence, body.slice(0, start));
  if (!value) return null;
  const isRepeat = resultsIn(body.slice(0, start)).includes(sentence.slice(value.start, value.end));
  return isRepeat || CONCLUDES.test(sentence) ? { start: start + value.start, end: start + value.end } : null;
}

const resultsIn = (text: string): string[] =>
  [...text.matchAll(NUMBERS)].flatMap(({ 0: number, index }) =>
    /=[\s$*]*$/.test(text.slice(Math.max(0, index - 4), index)) ? number : [],
  );

/** Its only number; else the one after its last equals sign; else the one that repeats the latest result. */
function valueInSentence(sentence: string, earlier: string): Span | null {
  const numbers = [...sentence.matchAll(NUMBERS)];
  const latest = resultsIn(earlier + sentence).at(-1);
  const chosen = numbers.length === 1 ? numbers[0] : numbers.findLast(([number]) => number === latest);
  // A number within a formula is only a part of it.
  const isPart = chosen && /^ ?[-+*/]|^[a-z]\b/.test(sentence.slice(chosen.index + chosen[0].length));
  return chosen && !isPart && !/[\\^√]/.test(sentence)
    ? { start: chosen.index, end: chosen.index + chosen[0].length }
    : null;
}
