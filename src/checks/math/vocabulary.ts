import type { Span } from "../../solution/types";

export type TokenKind =
  | "number"
  | "symbol"
  | "word"
  | "function"
  | "operator"
  | "relation"
  | "open"
  | "close"
  | "comma"
  /** Ends a formula: a full stop, a new line, the edge of a display, an arrow. */
  | "break"
  /** Notation that we cannot read. An expression that holds it has no value. */
  | "unknown";

export interface Token extends Span {
  kind: TokenKind;
  /** One spelling for each meaning: `\times`, `·` and `×` are all "*". Numbers have no separators. */
  text: string;
  /** 0 in prose; otherwise the same for all tokens between one pair of mathematics delimiters. */
  region: number;
  /** Whether white space comes before it. */
  spaced: boolean;
}

export const numbersIn = (tokens: Token[]): string[] =>
  tokens.flatMap(({ kind, text }) => (kind === "number" ? text : []));

type Meaning = readonly [kind: TokenKind, text: string];

function spellings(kind: TokenKind, table: Record<string, string>): [string, Meaning][] {
  return Object.entries(table).flatMap(([text, written]) =>
    written.split(" ").map((spelling): [string, Meaning] => [spelling, [kind, text]]),
  );
}

/** Functions that are written by name, with or without a backslash. */
export const NAMED_FUNCTIONS = new Set(
  "sqrt sin cos tan cot sec csc arcsin arccos arctan log ln exp gcd lcm min max floor ceil abs".split(" "),
);

const GREEK = "alpha beta gamma delta epsilon theta lambda mu rho sigma tau phi varphi psi omega ell Delta";

/** What each sign and LaTeX command means. */
export const MEANINGS = new Map<string, Meaning>([
  ...spellings("operator", {
    "+": "+",
    "-": "- − –",
    "±": "± \\pm",
    "*": "* × · ⋅ ∙ \\times \\cdot \\ast",
    "/": "/",
    "÷": "÷ \\div",
    "^": "^",
    _: "_",
    "!": "!",
    "%": "% \\%",
    "°": "° \\circ \\degree",
    "|": "| \\vert \\lvert \\rvert",
    mod: "\\bmod \\mod",
    pmod: "\\pmod",
    choose: "\\choose",
    "…": "… ... \\ldots \\cdots \\dots \\dotsb",
  }),
  ...spellings("relation", {
    "=": "= ==",
    "≈": "≈ \\approx \\simeq",
    "≠": "≠ != \\neq \\ne",
    "<": "< \\lt",
    ">": "> \\gt",
    "≤": "≤ <= \\le \\leq \\leqslant",
    "≥": "≥ >= \\ge \\geq \\geqslant",
    "≡": "≡ \\equiv",
  }),
  ...spellings("open", { "(": "(", "[": "[", "\\{": "\\{", "⌊": "⌊ \\lfloor", "⌈": "⌈ \\lceil" }),
  ...spellings("close", { ")": ")", "]": "]", "\\}": "\\}", "⌋": "⌋ \\rfloor", "⌉": "⌉ \\rceil" }),
  ...spellings("function", {
    frac: "\\frac \\dfrac \\tfrac \\cfrac",
    binom: "\\binom \\dbinom \\tbinom",
    sqrt: "√",
    sum: "\\sum",
    prod: "\\prod",
  }),
  ...[...NAMED_FUNCTIONS].map((name): [string, Meaning] => [`\\${name}`, ["function", name]]),
  ...spellings("symbol", { π: "π \\pi", "∞": "∞ \\infty", theta: "θ", alpha: "α", beta: "β" }),
  ...GREEK.split(" ").map((name): [string, Meaning] => [`\\${name}`, ["symbol", name]]),
  ...spellings("comma", { ",": "," }),
  ...spellings("break", {
    "⇒": "⇒ ⟹ → => -> \\implies \\Rightarrow \\Longrightarrow \\rightarrow \\iff \\Leftrightarrow \\therefore",
    ";": "; \\quad \\qquad",
    ".": ". ? 。 ， ： ； ？",
    "\n": "\\\\ \\newline",
  }),
]);

/** Layout and currency signs, which do not change a value. */
export const IGNORED = new Set(
  String.raw`\left \right \big \Big \bigg \Bigg \bigl \bigr \Bigl \Bigr \displaystyle \limits \nonumber \, \; \: \! \$ & ~ € £ ¥ ₹ ${"`"}`
    .split(" ")
    .concat("\\ "),
);

/** Commands whose braces hold prose. */
export const TEXT_COMMANDS = new Set(
  String.raw`\text \textbf \textit \textrm \mathrm \mbox \operatorname`.split(" "),
);

/** Commands that only decorate what their braces hold. */
export const DECORATIONS = new Set(String.raw`\boxed \fbox \underline`.split(" "));

/** Characters that stand for several tokens. */
export const COMPOSITES: Record<string, string> = {
  "²": "^2",
  "³": "^3",
  "½": "(1/2)",
  "⅓": "(1/3)",
  "⅔": "(2/3)",
  "¼": "(1/4)",
  "¾": "(3/4)",
};
