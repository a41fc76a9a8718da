import { withAsciiDigits } from "../../checks/text/number-format";

type Rewriting = [pattern: RegExp, replacement: string | ((...match: string[]) => string)];

const FUNCTIONS = "arcsin|arccos|arctan|sin|cos|tan|cot|sec|csc|log|ln|lg|exp|gcd|lcm|min|max";
const MYRIADS: Record<string, string> = { 万: "10^4", 億: "10^8", 亿: "10^8" };
const SIGNS: Record<string, string> = {
  "−": "-",
  "–": "-",
  "—": "-",
  "⁄": "/",
  "∕": "/",
  "∗": "*",
  "⩽": "≤",
  "≦": "≤",
  "⩾": "≥",
  "≧": "≥",
  "、": ",",
  "∪": "\\cup ",
  "∩": "\\cap ",
  "∖": "\\setminus ",
  "∈": "\\in ",
  "∀": "\\forall ",
  "∃": "\\exists ",
  "∅": "\\{\\}",
  "∛": "\\sqrt[3]",
  "∣": "|",
  "⟨": "(",
  "⟩": ")",
  λ: "\\lambda ",
  μ: "\\mu ",
  γ: "\\gamma ",
  δ: "\\delta ",
  ρ: "\\rho ",
  σ: "\\sigma ",
  φ: "\\phi ",
  ω: "\\omega ",
  或: " or ",
  且: " and ",
  和: " and ",
};
const SIGN = new RegExp(`[${Object.keys(SIGNS).join("")}]`, "g");

/** What is left of LaTeX that went through a string literal or a template once too often. */
const REPAIRS: Rewriting[] = [
  [/\f(?=rac)/g, "\\f"],
  [/\t(?=ext|imes|heta|an\b|frac)/g, "\\t"],
  [/\r(?=ight)/g, "\\r"],
  // eslint-disable-next-line no-control-regex
  [/\x08(?=egin|inom|oxed|eta)/g, "\\b"],
  [/(?<![\\a-z])(?:rac|frac)(?=\{)/g, "\\frac"],
  [/\\\\(?=(?:[dt]?frac|sqrt|pi|left|right|big+|text|infty|cdot|times)\b)(?![^]*\\end\{)/g, "\\"],
  [/\{\{([^{}]*)\}\}/g, "{$1}"],
  [/<sup>([^<]*)<\/sup>/g, "^{$1}"],
  [/<sub>([^<]*)<\/sub>/g, "_{$1}"],
];

const UNICODE: Rewriting[] = [
  [/[\u200b-\u200f\u2060-\u2064\ufeff]/g, ""],
  [/[⁰¹²³⁴-⁹⁺⁻ⁿ]{2,}|[⁰¹⁴-⁹ⁿ]/g, (raised) => `^{${raised.normalize("NFKC")}}`],
  [/[₀-₉ₙ]+/g, (lowered) => `_{${lowered.normalize("NFKC")}}`],
  [/[¼-¾⅐-⅞]/g, (part) => `\\frac{${part.normalize("NFKC").replace("⁄", "}{")}}`],
  [/[①-⑳](?=([①-⑳])?)/g, (circled, next) => circled.normalize("NFKC") + (next ? ", " : "")],
  [/[ℝℤℕℚ]/g, (set) => `\\mathbb{${set.normalize("NFKC")}}`],
  [
    /[\uff01-\uff5e\u2000-\u200a\u202f\u00a0\u3000℃]|[\u{1d400}-\u{1d7ff}]/gu,
    (sign) => sign.normalize("NFKC"),
  ],
  [SIGN, (sign) => SIGNS[sign]],
  [/(?<=^[\d.]{1,20}) ?([万億亿])$/g, (_, myriad) => `*${MYRIADS[myriad]}`],
];

const LATEX: Rewriting[] = [
  [/\\(?:left|right)\b\.?|\\[Bb]igg?[lr]?\b|\\(?:display|text)style|\\[()[\]](?<!\\\\.)/g, ""],
  [/\\?\$|(?<![\d)a-z])\*\*|\*\*(?![\d(])|`/g, ""],
  [/^\s*\\(?:boxed|fbox)\{([^]*)\}\s*$/g, "$1"],
  [/\\(?:emptyset|varnothing)/g, "\\{\\}"],
  [/\\(?:mathbf|boldsymbol|bm|mathit)\b/g, ""],
  [/\\(?:vec|overrightarrow|hat)(?![a-z])/g, ""],
  [/\\lbrace/g, "\\{"],
  [/\\rbrace/g, "\\}"],
  [/\\langle/g, "("],
  [/\\rangle/g, ")"],
  [/\\mid\b/g, "|"],
  [/\\colon\b/g, ":"],
  [/\\backslash\b/g, "\\setminus"],
  [/\\(?:lor|vee)\b/g, " or "],
  [/\\(?:land|wedge)\b/g, " and "],
  [/\\not ?=/g, "≠"],
  [/\\var(?=phi|epsilon|theta)/g, "\\"],
  [/\+\/-/g, "±"],
  [new RegExp(String.raw`\\(?:text|mathrm|operatorname) ?\{ ?(${FUNCTIONS}) ?\}`, "g"), "\\$1 "],
  [/\\?\b(sin|cos|tan) ?\^ ?\{ ?-1 ?\}/g, "\\arc$1 "],
  [/\\?\blg(?![a-z])/g, "\\log_{10} "],
  [/\\mathrm ?\{ ?([ei]) ?\}/g, " $1"],
  [/\bC_\{?(\w+)\}?\^(?:\{(\w+)\}|(\w))/g, (_, n, k, digit) => `\\binom{${n}}{${k ?? digit}}`],
  [/\{([^{}]+)\\over\b([^{}]+)\}/g, "\\frac{$1}{$2}"],
  [
    /(?<=\d)(?:\^\{?(?:\\(?:text|mathrm) ?\{)?(?:st|nd|rd|th)\}{0,2}|-?(?:st|nd|rd|th)\b|\\text\{(?:st|nd|rd|th)\})/g,
    "",
  ],
  [/(?<!\\);/g, ","],
  [/(?<![A-Za-z\\])(?:infinity|inf|oo)\b/gi, "\\infty"],
];

const NUMERALS: Rewriting[] = [
  [/[.。]$/g, ""],
  [/^["“](-?[\d.,/]*\d)\.?["”]$/g, "$1"],
  // AIME's answers are padded to three digits.
  [/^0+(?=\d+$)/g, ""],
  [/^[1-9]\d{0,2}(?:(?:(?: |\\ |\\;)\d{3})+|(?:\.\d{3}){2,})$/g, (number) => number.replace(/\D/g, "")],
  [/(?<=\d)[eE]([-+]?\d+)$/g, "*10^{$1}"],
  [/(?<=\d) ?x ?(?=10\^)/g, "*"],
];

const rewritten = (text: string, rewritings: Rewriting[]): string =>
  rewritings
    .reduce((rest, [pattern, replacement]) => rest.replace(pattern, replacement as string), text)
    .trim();

/** One spelling for each sign, without the layout. It changes no meaning. */
export function normalised(text: string): string {
  if (/^-?[1-9]\d*$/.test(text)) return text;
  const plain = /[^ -~]/.test(text)
    ? rewritten(rewritten(withAsciiDigits(text), REPAIRS), UNICODE)
    : rewritten(text, REPAIRS);
  return rewritten(rewritten(plain, LATEX), NUMERALS);
}

const TEXT_COMMAND = /\\(?:text(?:bf|rm|sf|it|normal)?|math(?:bf|rm|sf)|mbox)\s*\{([^{}]*)\}/g;

/** With `\text{…}` and LaTeX's spaces as plain text. */
export const asProse = (text: string): string =>
  text
    .replace(TEXT_COMMAND, "$1")
    .replace(/(?<!\\)\\[,;:! ]|\\q?quad|~/g, " ")
    .replace(/\s+/g, " ")
    .trim();
