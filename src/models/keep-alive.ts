const COMMENT_OR_PING = /^(?::.*|event:.*|data:\s*(?:\{\s*(?:"type":\s*"ping"\s*)?\}|ping|keep-?alive)?)?$/i;
const EMPTY_DELTA = /"delta":\s*\{(?:\s*(?:"role":\s*"assistant"|"\w+":\s*(?:""|null)),?)*\s*\}/;

/** Whether a line of a reply only keeps the connection open. */
export const isPing = (line: string): boolean => COMMENT_OR_PING.test(line.trim());

/** Whether a piece of a reply shows that the model is getting on. */
export function showsProgress(piece: string): boolean {
  return piece.split("\n").some((line) => !isPing(line) && !EMPTY_DELTA.test(line));
}
