import { expandEllipsis } from "./ellipsis";
import { type Expression, isSeries, literal, operation, TRIGONOMETRY } from "./expression";
import { inBase, numeral } from "./numerals";
import type { Token } from "./vocabulary";

/**
 * People do not all mean the same by the same signs. "casual" takes `6 / 1/2` as 6 ÷ ½, `1/2x` as 1/(2x),
 * `2\frac{1}{2}` as a product, `log` as natural and angles as degrees; "usual" takes the other way each time.
 */
export type Reading = "usual" | "casual";

export const MAX_TOKENS = 400;
const MAX_DEPTH = 40;
const BRACKETS: Record<string, [close: string, meaning?: string]> = {
  "(": [")"],
  "[": ["]"],
  "{": ["}"],
  "⌊": ["⌋", "floor"],
  "⌈": ["⌉", "ceil"],
  "|": ["|", "abs"],
};
const UNREADABLE = new Error("not an expression");

/** The expression that all the tokens make together, or null if they make none. */
export function parse(tokens: readonly Token[], reading: Reading = "usual"): Expression | null {
  if (tokens.length === 0 || tokens.length > MAX_TOKENS) return null;
  if (tokens.some((token) => token.kind === "unknown")) return null;
  try {
    return new Parser([...tokens], reading === "casual").whole();
  } catch (error) {
    if (error === UNREADABLE) return null;
    throw error;
  }
}

class Parser {
  private at = 0;
  private depth = 0;
  private openBars = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly isCasual: boolean,
  ) {}

  whole(): Expression {
    const expression = this.expression();
    if (this.at < this.tokens.length) throw UNREADABLE;
    return expression;
  }

  private peek(ahead = 0): Token | undefined {
    // Reading past the end of an array would slow every later read.
    const at = this.at + ahead;
    return at >= 0 && at < this.tokens.length ? this.tokens[at] : undefined;
  }

  private take(...texts: string[]): string | undefined {
    const token = this.peek();
    return token && texts.includes(token.text) ? this.tokens[this.at++].text : undefined;
  }

  private expect(text: string): void {
    if (!this.take(text)) throw UNREADABLE;
  }

  private expression(): Expression {
    const sum = this.sum();
    const infix = this.take("mod", "pmod", "choose");
    return infix ? operation(infix === "choose" ? "binom" : "mod", sum, this.sum()) : sum;
  }

  private sum(): Expression {
    let sum = this.product();
    for (let sign; (sign = this.take("+", "-", "±"));) {
      if (sign === "+" && this.take("…")) sum = this.elided(sum, "+", () => this.product());
      else sum = operation(sign, sum, this.product());
    }
    return sum;
  }

  private product(): Expression {
    let product = this.signed();
    for (;;) {
      const sign = this.take("*", "/", "÷");
      if (sign === "*" && this.take("…")) product = this.elided(product, "*", () => this.signed());
      else if (sign) product = operation(sign === "*" ? "*" : "/", product, this.signed());
      else if (this.startsFactor()) product = operation("*", product, this.power());
      else return product;
    }
  }

  private elided(first: Expression, sign: "+" | "*", readLast: () => Expression): Expression {
    this.expect(sign);
    return required(expandEllipsis(first, sign, readLast()));
  }

  private signed(): Expression {
    // "2 *+ 3" is a slip of the pen, and no one can say for what.
    if (this.peek()?.text === "+" && this.peek(-1)?.text === "*") throw UNREADABLE;
    const sign = this.take("-", "+", "±");
    if (!sign) return this.isCasual ? this.adjacentFactors() : this.power();
    const operand = this.nested(() => this.signed());
    return sign === "+"
      ? operand
      : sign === "-"
        ? operation("neg", operand)
        : operation("±", literal("0"), operand);
  }

  /** `2x`, up to the next function; as the argument of one, as in `\sin 2x (1 + y)`, also up to a bracket. */
  private adjacentFactors(isArgument = false): Expression {
    let product = this.power();
    while (
      this.startsFactor() &&
      this.peek()?.kind !== "function" &&
      !(isArgument && this.peek()?.kind === "open")
    )
      product = operation("*", product, this.power());
    return product;
  }

  /** Whether the next token multiplies what came before by standing next to it. */
  private startsFactor(): boolean {
    const [last, next] = [this.peek(-1), this.peek()];
    if (!last || !next || last.region !== next.region) return false;
    if (next.kind === "number") return last.text === "!" || (last.text === ")" && !next.spaced);
    if (next.text === "|") return this.openBars === 0;
    return next.kind === "symbol" || next.kind === "function" || next.kind === "open";
  }

  private power(): Expression {
    let base = this.nested(() => this.atom());
    for (let mark; (mark = this.take("!", "%", "°", "^"));) {
      if (mark === "!" && this.peek()?.text === "!") throw UNREADABLE;
      if (mark !== "^") base = operation(mark, base);
      else if (this.takeDegreeSign()) base = operation("°", base);
      else base = operation("^", base, this.exponent());
    }
    return base;
  }

  private takeDegreeSign(): boolean {
    if (this.peek()?.text !== "{" || this.peek(1)?.text !== "°") return Boolean(this.take("°"));
    this.at += 2;
    this.expect("}");
    return true;
  }

  private exponent(): Expression {
    if (this.take("-"))
      return operation(
        "neg",
        this.nested(() => this.exponent()),
      );
    const exponent = this.nested(() => this.atom(true));
    if (this.peek()?.text !== "^") return exponent;
    this.at++;
    return operation(
      "^",
      exponent,
      this.nested(() => this.exponent()),
    );
  }

  private nested(read: () => Expression): Expression {
    if (++this.depth > MAX_DEPTH) throw UNREADABLE;
    const expression = read();
    this.depth--;
    return expression;
  }

  /** A `bare` atom, as in an exponent, takes nothing that follows it. */
  private atom(bare = false): Expression {
    const token = this.tokens[this.at++] as Token | undefined;
    if (token?.kind === "number") return bare ? required(numeral(token.text)) : this.number(token);
    if (token?.kind === "symbol") return bare ? { kind: "symbol", name: token.text } : this.symbol(token);
    if (token?.kind === "function") return this.application(token.text);
    if (!token || token.kind === "word" || !(token.text in BRACKETS)) throw UNREADABLE;
    const [close, meaning] = BRACKETS[token.text];
    const barsOutside = this.openBars;
    this.openBars = token.text === "|" ? 1 : 0;
    const inside = this.expression();
    this.openBars = barsOutside;
    this.expect(close);
    return meaning ? operation(meaning, inside) : inside;
  }

  private number(token: Token): Expression {
    const whole = required(numeral(token.text));
    if (this.take("_")) return required(inBase(token.text, this.atom(true)));
    const next = this.peek();
    if (next?.kind !== "number" && next?.text !== "frac" && next?.text !== "/") return whole;
    const shape = this.tokens
      .slice(this.at, this.at + 7)
      .map(({ kind, text }) => (kind === "number" ? "9" : text))
      .join("");
    const isTightFraction = (at: number): boolean => !this.peek(at)?.spaced && !this.peek(at + 1)?.spaced;
    if (this.isCasual && /^\/9(?![!^])/.test(shape) && (isTightFraction(0) || this.peek(-2)?.text === "/")) {
      this.at++;
      return operation("/", whole, this.atom(true));
    }
    const isMixed = shape.startsWith("9/9") || (!this.isCasual && /^frac(?:\{9\}\{9\}|9)/.test(shape));
    if (!isMixed) return whole;
    if (shape.startsWith("frac")) return operation("+", whole, this.atom());
    const numerator = this.atom(true);
    this.at++;
    return operation("+", whole, operation("/", numerator, this.atom(true)));
  }

  private symbol(token: Token): Expression {
    let name = token.text;
    if (this.take("_")) {
      const start = this.at;
      this.atom(true);
      name += `_${this.tokens
        .slice(start, this.at)
        .map(({ text }) => text)
        .join("")
        .replace(/^\{(.*)\}$/, "$1")}`;
    }
    // f^{-1}(x) and f^2(x) are not powers.
    const isIterated =
      /^[fghFPT]$/.test(name) &&
      /^\^(?:\{[^}]*\}|[^{])\(/.test(
        this.tokens
          .slice(this.at, this.at + 7)
          .map(({ text }) => text)
          .join(""),
      );
    if (isIterated) throw UNREADABLE;
    const isCall =
      /^[fghA-Z]|^(?:phi|varphi|sigma|tau)$/.test(name) ||
      this.peek(2)?.text === ")" ||
      this.peek(2)?.text === ",";
    if (this.peek()?.text !== "(" || name === "π" || !isCall) return { kind: "symbol", name };
    const operands = this.argumentList();
    return name === "C" && operands.length === 2
      ? operation("binom", ...operands)
      : { kind: "call", name, operands };
  }

  private argumentList(): Expression[] {
    this.expect("(");
    const operands = [this.expression()];
    while (this.take(",")) operands.push(this.expression());
    this.expect(")");
    return operands;
  }

  /** One argument of a LaTeX command: a group, or a single character as in `\frac12`. */
  private commandArgument(): Expression {
    const token = this.peek();
    if (token?.kind !== "number" || token.text.length === 1) return this.nested(() => this.atom(true));
    this.tokens[this.at] = { ...token, text: token.text.slice(1) };
    return required(numeral(token.text[0]));
  }

  private application(name: string): Expression {
    if (name === "frac" || name === "binom") {
      return operation(name === "frac" ? "/" : name, this.commandArgument(), this.commandArgument());
    }
    if (name === "sqrt") {
      const degree = this.peek()?.text === "[" ? this.atom() : null;
      return degree
        ? operation("root", this.atom(true), degree)
        : operation(
            name,
            this.nested(() => this.atom(true)),
          );
    }
    if (isSeries(name)) return this.series(name);
    const base = name === "log" && this.take("_") ? this.atom(true) : null;
    const power = this.take("^") ? this.exponent() : null;
    let operands = this.peek()?.text === "(" ? this.argumentList() : [this.adjacentFactors(true)];
    // `\log(2)^3` and `\sin^{-1} x` mean different things to different people.
    if (this.peek()?.text === "^" || (power && power.kind !== "number")) throw UNREADABLE;
    if (this.isCasual && TRIGONOMETRY.includes(name))
      operands = operands.map((angle) => operation("°", angle));
    if (base) operands.push(base);
    const value = operation(name === "log" && !base && this.isCasual ? "ln" : name, ...operands);
    return power ? operation("^", value, power) : value;
  }

  private series(name: string): Expression {
    for (const text of "_{") this.expect(text);
    const index = this.atom(true);
    this.expect("=");
    const from = this.sum();
    for (const text of "}^") this.expect(text);
    if (index.kind !== "symbol") throw UNREADABLE;
    return operation(name, index, from, this.atom(true), this.product());
  }
}

function required(expression: Expression | null): Expression {
  if (!expression) throw UNREADABLE;
  return expression;
}
