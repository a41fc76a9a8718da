import {
  COMPOSITES,
  DECORATIONS,
  IGNORED,
  MEANINGS,
  NAMED_FUNCTIONS,
  TEXT_COMMANDS,
  type Token,
  type TokenKind,
} from "./vocabulary";

const DECIMALS = String.raw`(?:\.\d*\\overline(?:\{\d+\}|\s?\d)|\.\d+(?:\.\.\.|…|\\l?dots)?)`;
const GROUPED = String.raw`[1-9]\d{0,2}(?:(?:,|\{,\}|,\\!\s?|\\,)\d{3})+(?!\d)`;
const NUMBER = new RegExp(String.raw`(?:${GROUPED}|\d+)${DECIMALS}?|${DECIMALS}`, "y");
const UNGROUPED_NUMBER = new RegExp(String.raw`\d+${DECIMALS}?|${DECIMALS}`, "y");
const LETTERS =
  /[\u0400-\u1fff\u3040-\ud7ff]+|[A-Za-zÀ-ÖØ-öø-ÿ]+(?:['’][a-z]{1,2}\b|(?<=[a-z]{2})-[a-z]{2,})*/y;
const SIGN = /\\[A-Za-z]+|\\[^]|\.\.\.|[<>=]=|(?<=\s)!=|[=-]>|[^]/y;
const LINE_MARKER =
  /[ \t]*(?:[-*+•>#]+[ \t]+|(?:\*\*)?(?:step \d+(?:[:.]| [-–—] )|\d{1,2}[.)](?=\s|\*\*)))+/iy;
/** A dollar sign opens mathematics, not a price, if a fitting one closes it. */
const DOLLAR_MATH =
  /\$(?:(?=[^\s\d.])(?:\\.|[^$\\\n]){1,600}|(?:\\.|[^$\\\n]){1,600}(?<![\s(*+=/-])| [^$\n]{1,600}(?= \$\W))\$(?![\d<])|\$ [^$\n]*[\\^=][^$\n]* \$(?!\s?\d)/y;
const ENVIRONMENT = /\\(begin|end)\{([a-zA-Z]+)\*?\}/y;
const LINE_ENVIRONMENTS = /^(?:align|aligned|equation|gather|gathered|eqnarray|split|cases)$/;
const CALCULATOR_NOTE = /<<[^<>\n]{1,200}>>/y;

/** Cuts prose, LaTeX and any mix of them into tokens. With `isMath`, the text needs no delimiters. */
export function lex(text: string, isMath = false): Token[] {
  return new Lexer(text, isMath).run();
}

/** Between delimiters, letters are a product of variables unless they are many or spell a common word. */
function isWordInMath(letters: string): boolean {
  if (letters.length > 3) return /[a-z]/.test(letters) && !/^a?bcd|^w?xyz/.test(letters);
  return letters.length > 1 && /^(?:for|and|or|the|if|of|is|not|per)$/.test(letters);
}

class Lexer {
  private readonly tokens: Token[] = [];
  /** `<<2*7=14>>` interrupts another formula, so its tokens go last. */
  private readonly notes: Token[] = [];
  private readonly braces: ("group" | "text" | "decoration")[] = [];
  private at = 0;
  private region: number;
  private spaced = true;
  private textDepth = 0;
  private textStart = 0;
  /** In `gcd(12,345)`, a comma does not mark thousands. */
  private inArguments = false;

  constructor(
    private readonly text: string,
    isMath: boolean,
  ) {
    this.region = isMath ? -1 : 0;
  }

  run(): Token[] {
    if (!this.region) this.skip(LINE_MARKER);
    // By code, which is several times faster: new line, space, then "." to "9", the backslash and letters.
    while (this.at < this.text.length) {
      const code = this.text.charCodeAt(this.at);
      if (code === 0x0a) this.newLine();
      else if (code <= 0x20 || code === 0xa0) {
        this.at++;
        this.spaced = true;
      } else if (
        code < 0x41 ? !(code >= 0x2e && code <= 0x39 && this.number()) : code === 0x5c || !this.letters()
      )
        this.sign();
    }
    return this.tokens.concat(this.notes);
  }

  private peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : undefined;
  }

  private skip(pattern: RegExp): void {
    this.at += this.peek(pattern)?.length ?? 0;
  }

  private emit(kind: TokenKind, text: string, length: number): void {
    const { at, region, spaced } = this;
    const start = kind === "open" && this.text.endsWith("\\left", at) ? at - "\\left".length : at;
    this.tokens.push({ kind, text, start, end: at + length, region, spaced });
    this.at += length;
    this.spaced = false;
  }

  private newLine(): void {
    const last = this.tokens.at(-1);
    const awaitsMore =
      last?.kind === "relation" || last?.kind === "open" || /^[-+*/]$/.test(last?.text ?? "");
    if (this.region && awaitsMore) this.at++;
    else this.emit("break", "\n", 1);
    // No formula spans a blank line, so a delimiter left open does no harm beyond one.
    if (this.region > 0 && this.text[this.at] === "\n") this.region = 0;
    this.spaced = true;
    if (!this.region) this.skip(LINE_MARKER);
  }

  private number(): boolean {
    const written = this.peek(this.inArguments ? UNGROUPED_NUMBER : NUMBER);
    if (!written) return false;
    // A repeating decimal becomes "0.1(6)".
    const digits =
      written.length < 4
        ? written
        : written.replace(/\\overline\W*(\d+)\}?/, "($1)").replace(/\.\.\.|[^\d.()]/g, "");
    // In "\text{Cost of 3 pens}" it is part of a name; "0900" is a time; "16,0000" is a slip of the pen.
    const isInName =
      this.textDepth > 0 &&
      this.tokens.at(-1)?.kind === "word" &&
      this.tokens.at(-1)!.start >= this.textStart;
    const isOdd =
      /^0\d+$/.test(digits) ||
      (!this.inArguments &&
        /^,\d{4}/.test(this.text.slice(this.at + written.length, this.at + written.length + 5)));
    this.emit(isInName ? "word" : isOdd ? "unknown" : "number", digits, written.length);
    return true;
  }

  private letters(): boolean {
    const letters = this.peek(LETTERS);
    if (!letters) return false;
    const { length } = letters;
    const name = letters.toLowerCase();
    const isMath = this.region !== 0 && this.textDepth === 0;
    const last = this.tokens.at(-1);
    const followsValue = last?.kind === "number" || last?.kind === "close" || last?.kind === "word";
    const rest =
      length > 2 && !NAMED_FUNCTIONS.has(name)
        ? ""
        : this.text.slice(this.at + length, this.at + length + 12);

    if (
      NAMED_FUNCTIONS.has(name) &&
      (/^\}?(?:\(|\\left|_)/.test(rest) || (isMath && last?.kind !== "number"))
    ) {
      this.emit("function", name, length);
    } else if (/^[fgh]$/.test(letters) && /^['′]{1,2}\(/.test(rest)) {
      const primes = rest.indexOf("(");
      this.emit("symbol", letters + "'".repeat(primes), 1 + primes);
    } else if (name === "mod" || name === "modulo") this.emit("operator", "mod", length);
    else if (name === "pi") this.emit("symbol", "π", length);
    else if (name === "x" && !isMath && followsValue && this.isTimesSign(rest)) this.emit("operator", "*", 1);
    else if (isMath ? isWordInMath(letters) : this.isWord(letters, rest)) {
      this.emit("word", name, length);
    } else if (name !== letters && letters === letters.toUpperCase()) this.emit("symbol", letters, length);
    else if (length === 1) this.emit("symbol", letters, 1);
    else for (const letter of /^[A-Za-z]+/.exec(letters)?.[0] ?? letters) this.emit("symbol", letter, 1);
    return true;
  }

  private isTimesSign(rest: string): boolean {
    if (this.tokens.at(-1)?.kind === "word") return /^ \\?\$?\.?\d/.test(rest);
    return this.spaced ? /^ ?\\?\$?[.(]?\d/.test(rest) : /^ ?\\?\$?\.?\d/.test(rest);
  }

  /** In prose, letters are variables only where they are few and stand among signs. */
  private isWord(letters: string, rest: string): boolean {
    if (letters.length > 2 || this.textDepth > 0 || letters > "zz") return true;
    const last = this.tokens.at(-1);
    if (last?.kind === "number" && this.spaced) return true;
    if (letters.length === 1) return /^[aAI]$/.test(letters) && /^ [\w$\\]/.test(rest);
    if (/^[A-Z]{2}$/.test(letters)) return false;
    return !/^(?:ab|ac|bc|xy|xz|yz|ax|bx|mn|pq)$/.test(letters);
  }

  private sign(): void {
    const { text, at } = this;
    const char = text[at];
    if (char === "$") return this.dollar();
    if (char === "{" || char === "}") return this.brace(char);
    if (char === "<" && this.calculatorNote()) return;
    if (char === "*" && text[at + 1] === "*") {
      const isPower = /^[\d)]\*\*[\d(]/.test(text.slice(at - 1, at + 3));
      return isPower ? this.emit("operator", "^", 2) : void (this.at += 2);
    }
    if (char === ":") {
      const isRatio =
        (this.region && !this.textDepth) ||
        (/\d ?$/.test(text.slice(Math.max(0, at - 2), at)) && /^\d/.test(text.slice(at + 1, at + 2)));
      return this.emit(isRatio ? "unknown" : "break", ":", 1);
    }
    if (char > "~" && char in COMPOSITES) {
      for (const part of lex(COMPOSITES[char], true)) {
        const joinsWhole = part.text === "(" && this.tokens.at(-1)?.kind === "number";
        this.tokens.push({
          ...part,
          ...(joinsWhole && { kind: "unknown" }),
          start: at,
          end: at + 1,
          region: this.region,
        });
      }
      return void this.at++;
    }
    const sign = this.peek(SIGN)!;
    if (sign === "\\(" || sign === "\\)") return this.delimiter(2, sign === "\\(", false);
    if (sign === "\\[" || sign === "\\]") return this.delimiter(2, sign === "\\[", true);
    if (IGNORED.has(sign)) return void (this.at += sign.length);
    if ((sign === "\\begin" || sign === "\\end") && this.environment()) return;
    if ((TEXT_COMMANDS.has(sign) || DECORATIONS.has(sign)) && text[at + sign.length] === "{") {
      this.braces.push(DECORATIONS.has(sign) ? "decoration" : "text");
      if (!DECORATIONS.has(sign)) [this.textDepth, this.textStart] = [this.textDepth + 1, at];
      return void (this.at += sign.length + 1);
    }
    const [kind, meaning] = MEANINGS.get(sign) ?? ["unknown", sign];
    if (sign === "(") this.inArguments = /^(?:gcd|lcm|min|max|C|P)$/.test(this.tokens.at(-1)?.text ?? "");
    if (sign === ")") this.inArguments = false;
    this.emit(kind, meaning, sign.length);
  }

  private delimiter(length: number, opens: boolean, isDisplay: boolean): void {
    if (isDisplay) this.emit("break", "\n", length);
    else this.at += length;
    if (this.region >= 0) this.region = opens ? this.at : 0;
    // Space inside the delimiter does not part "24" from "\( K \)".
    if (opens && !isDisplay && this.text[this.at] === " ") this.at++;
    this.textDepth = this.braces.length = 0;
  }

  private dollar(): void {
    if (this.text[this.at + 1] === "$") this.delimiter(2, !this.region, true);
    else if (this.region > 0 && this.text[this.region - 1] === "$") this.delimiter(1, false, false);
    else if (!this.region && this.peek(DOLLAR_MATH)) this.delimiter(1, true, false);
    else this.at++;
  }

  private brace(char: "{" | "}"): void {
    if (char === "{") {
      this.braces.push("group");
      return this.emit("open", char, 1);
    }
    const kind = this.braces.pop() ?? "group";
    if (kind === "text") this.textDepth--;
    if (kind === "group") this.emit("close", char, 1);
    else this.at++;
  }

  private environment(): boolean {
    ENVIRONMENT.lastIndex = this.at;
    const match = ENVIRONMENT.exec(this.text);
    if (!match) return false;
    const [whole, edge, name] = match;
    if (LINE_ENVIRONMENTS.test(name)) {
      const isOutermost = edge === "begin" ? !this.region : this.text[this.region - 1] === "}";
      if (isOutermost) this.delimiter(whole.length, edge === "begin", true);
      else this.emit("break", "\n", whole.length);
    } else {
      // A matrix or a table is one unreadable thing.
      const end = edge === "begin" ? this.text.indexOf(`\\end{${name}`, this.at) : this.at;
      this.emit(
        "unknown",
        name,
        end > this.at ? end - this.at : end < 0 ? this.text.length - this.at : whole.length,
      );
    }
    return true;
  }

  private calculatorNote(): boolean {
    const note = this.peek(CALCULATOR_NOTE);
    if (!note) return false;
    const offset = this.at + 2;
    for (const token of lex(`;${note.slice(2, -2)}`, true)) {
      this.notes.push({
        ...token,
        start: token.start + offset - 1,
        end: token.end + offset - 1,
        region: offset,
      });
    }
    this.at += note.length;
    return true;
  }
}
