import type { Solution, Span } from "../../solution/types";
import type { Language } from "../words/language";

const COMMA_DECIMAL = /(?<![\d.,])(?:0,\d+|\d+,\d{1,2})(?![.,]?\d)/;
const POINT_DECIMAL = /(?<![\d.,])(?:0\.\d+|\d+\.\d{1,2})(?![.,]?\d)/;
const CONTINENTAL =
  /(?<![\d.,])(?:[1-9]\d{0,2}(?:[. \u00a0\u202f]\d{3}){1,6}(?:,\d+)?|\d+(?:,|\{,\})\d+)(?![.,]?\d)/g;

/** Whether the text writes a half as "0,5". Its own numbers outrank its language: models often write "0.5" in German. */
export function usesDecimalComma({ problem, steps }: Solution, language: Language | null): boolean {
  if (language && !language.hasDecimalComma) return false;
  const texts = [problem, ...steps];
  if (texts.some((text) => COMMA_DECIMAL.test(text))) return true;
  return language !== null && !texts.some((text) => POINT_DECIMAL.test(text));
}

/** "1.234,5" as "1,234.5", and "1 440" as "1,440". The text keeps its length, so spans stay true. */
export function withDecimalPoints(text: string): string {
  return text.replace(CONTINENTAL, (number) =>
    number.replace(/\{,\}|\D/g, (mark) => (mark.includes(",") ? "." : ",")).padEnd(number.length),
  );
}

const THOUSANDS = /(?<![\d.,])[1-9]\d{0,2}(,|\{,\}|\\,)\d{3}(?!\d)/;

/** A number that replaces another in a step, with the step's thousands separator and the old price's cents. */
export function inFormatOf(step: string, { span, text }: { span: Span; text: string }): string {
  const [, whole, decimals = ""] = /^(-?\d+)(\.\d+)?$/.exec(text) ?? [];
  // A calculator annotation, `<<2*600=1200>>`, takes plain digits.
  if (whole === undefined || step.includes("<<")) return text;
  const old = step.slice(span.start, span.end);
  const separator = /^-?\d{4}/.test(old) ? "" : ((THOUSANDS.exec(old) ?? THOUSANDS.exec(step))?.[1] ?? "");
  const hasCents = /[$€£][\d,]+\.\d\d$/.test(step.slice(0, span.end));
  return (
    whole.replace(/\B(?=(?:\d{3})+$)/g, separator) + (hasCents ? (decimals || ".").padEnd(3, "0") : decimals)
  );
}

/** The zeros of the digits of Arabic, Persian, Devanagari, Bengali, Telugu, Thai and full-width text. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xc66, 0xe50, 0xff10];
const ARABIC_MARKS: Record<string, string> = { "٫": ".", "٬": ",", "٪": "%" };

/** At the same length. */
export const withAsciiDigits = (text: string): string =>
  text.replace(/(?![0-9])\p{Nd}|[٫٬٪]/gu, (sign) => {
    const code = sign.charCodeAt(0);
    const zero = ZEROS.find((first) => code >= first && code < first + 10);
    return zero ? String(code - zero) : (ARABIC_MARKS[sign] ?? sign);
  });

const WIDE_SIGNS = /[、（）＝＋－＊／％]/g;

/** Other scripts' digits, and the full-width signs of Chinese and Japanese, as the lexer knows them, at the same length. */
export function withNarrowSigns(text: string): string {
  // Between Persian digits, a stroke may be the decimal point.
  const read = /[۰-۹]\/[۰-۹]/.test(text) ? text : withAsciiDigits(text);
  return read.replace(WIDE_SIGNS, (sign) => (sign === "、" ? "，" : sign.normalize("NFKC")));
}
