import { Refusal } from "../support/errors";
import { HttpError } from "./http-error";

/** The text does not fit the model. A part of it may. */
export class TooLong extends Refusal {}

/** The server turned out to take only text, or not this image. */
export class ImagesRefusedError extends Refusal {}

const TOO_LONG =
  /context[ _](?:size|length|window)|too (?:long|large)|maximum (?:model|prompt|input) length|(?:input|prompt|message).{0,40}exceeds|token limit/i;
const FILTERED =
  /content[ _](?:filter|management|polic|exists risk)|usage polic|flagged|moderation|prohibited/i;
const IMAGE = /image|multi-?modal|vision/i;

/** What a server's complaint says about the one text that it was sent; null if it would say the same of any. */
export function refusalIn(complaint: string, message: string, hasImages = false): Refusal | null {
  if (TOO_LONG.test(complaint)) {
    return new TooLong(
      `${message.replace(/\.$/, "")}. Give the server a larger context, or allow the reply fewer tokens.`,
    );
  }
  if (FILTERED.test(complaint)) return new Refusal(message);
  return hasImages && IMAGE.test(complaint) ? new ImagesRefusedError(message) : null;
}

/** A failed request as a `Refusal`, if that is what it is. */
export function asRefusal(error: unknown, hasImages = false): unknown {
  if (!(error instanceof HttpError) || error.status === null) return error;
  if (error.status === 413) return new TooLong(error.message);
  // A rate limit speaks of tokens and sizes too.
  if ([401, 429].includes(error.status)) return error;
  return refusalIn(error.detail, error.message, hasImages) ?? error;
}
