import type { Tokenizer } from "../text/tokenizer";

/** Enough for any character's bytes, and for a decoder that treats the first token's space specially. */
const CONTEXT_TOKENS = 4;

/** Turns tokens into text as they come, and never shows half a character or any part of a stop string. */
export class Reply {
  text = "";
  stopped = false;
  private shown = 0;
  private context: number[];
  private pending: number[] = [];
  private readonly stops: string[];

  constructor(
    private readonly tokenizer: Pick<Tokenizer, "decode">,
    prompt: number[],
    stops: string[] = [],
    private readonly onText?: (piece: string) => void,
  ) {
    this.context = prompt.slice(-CONTEXT_TOKENS);
    this.stops = stops.filter(Boolean);
  }

  add(tokens: number[]): void {
    this.pending.push(...tokens);
    const piece = this.pendingText();
    if (piece.endsWith("\ufffd") && this.pending.length < 4 * CONTEXT_TOKENS) return;
    this.take(piece);
    this.show(this.text.length - (this.stopped ? 0 : this.possibleStopLength()));
  }

  /** Shows whatever was held back, and gives the whole text. */
  finish(): string {
    if (!this.stopped) this.take(this.pendingText());
    this.show(this.text.length);
    return this.text;
  }

  private pendingText(): string {
    const before = this.tokenizer.decode(this.context);
    const after = this.tokenizer.decode([...this.context, ...this.pending]);
    return after.startsWith(before) ? after.slice(before.length) : this.tokenizer.decode(this.pending);
  }

  private take(piece: string): void {
    if (piece) this.context = this.pending;
    this.pending = [];
    this.text += piece;
    const found = this.stops.map((stop) => this.text.indexOf(stop, this.shown)).filter((at) => at >= 0);
    if (found.length === 0) return;
    this.text = this.text.slice(0, Math.min(...found));
    this.stopped = true;
  }

  /** The length of the longest ending that a stop string begins with. */
  private possibleStopLength(): number {
    for (let at = this.shown; at < this.text.length; at++) {
      const ending = this.text.slice(at);
      if (this.stops.some((stop) => stop.startsWith(ending))) return ending.length;
    }
    return 0;
  }

  private show(end: number): void {
    if (end <= this.shown) return;
    this.onText?.(this.text.slice(this.shown, end));
    this.shown = end;
  }
}
