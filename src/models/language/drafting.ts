import { disagreement } from "../decoder/backend";
import { FEW_TOKENS } from "../decoder/caches/slotted-cache";
import type { Read } from "../decoder/decoder";

// A judge quotes the solution a lot. Where the latest tokens have come before, those that followed then are run
// along with the last one, which costs little, since the time goes to reading the weights. The draft never chooses
// a token: it only has the logits ready in case the model chooses the same.

const SHORTEST_MATCH = 2;
const LONGEST_DRAFT = FEW_TOKENS - 1;
/** Relative. Sums of float32 in another order stay below it. */
const FLOAT_NOISE = 1e-5;

/** What followed the longest earlier match of the tokens' end. A longer match earns a longer draft. */
export function draftFor(tokens: number[]): number[] {
  const last = tokens.length - 1;
  let [best, end] = [SHORTEST_MATCH - 1, 0];
  for (let at = last - 1; at >= 0 && best <= LONGEST_DRAFT; at--) {
    let length = 0;
    while (length <= Math.min(at, LONGEST_DRAFT) && tokens[at - length] === tokens[last - length]) length++;
    if (length > best) [best, end] = [length, at + 1];
  }
  return tokens.slice(end, end + best - 1);
}

/** Gives the logits for each next token of one growing reply. */
export class Drafter {
  /** The tokens of the latest run, with its draft, and the logits after each of the last of them. */
  private run: number[] = [];
  private logits: Float32Array[] = [];

  /** No draft goes beyond `limit` tokens in all. */
  constructor(
    private readonly read: Read,
    private readonly limit: number,
  ) {}

  async logitsAfter(tokens: number[]): Promise<Float32Array> {
    const first = this.run.length - this.logits.length;
    const isForeseen = tokens.slice(first).every((token, at) => token === this.run[first + at]);
    if (isForeseen) return this.logits[tokens.length - 1 - first];
    // The prompt, or any tokens put in by force, must run just as they would without drafts.
    const isNext =
      this.run.length > 0 && tokens.slice(first, -1).every((token, at) => token === this.run[first + at]);
    const room = this.limit - tokens.length - 1;
    const draft = isNext && room > 0 ? draftFor(tokens).slice(0, room) : [];
    this.run = tokens.concat(draft);
    this.logits = await this.read(
      this.run,
      Array.from({ length: draft.length + 1 }, (_, at) => tokens.length - 1 + at),
    );
    return this.logits[0];
  }
}

/**
 * Whether tokens get the same logits together as one by one. If not, a draft could change the reply, and none is made.
 * A model that `rounds` must agree to the last bit, since sooner or later that bit would tip a rounding.
 */
export async function readsAlike(read: Read, rounds: boolean): Promise<boolean> {
  // No chat starts with these, so none of their cache is used again.
  const tokens = Array.from({ length: FEW_TOKENS }, (_, at) => 100 + at);
  const together = await read(tokens, [...tokens.keys()]);
  const alone: Float32Array[] = [];
  for (const position of tokens.keys()) alone.push(...(await read(tokens, [position])));
  return disagreement(together, alone) <= (rounds ? 0 : FLOAT_NOISE);
}
