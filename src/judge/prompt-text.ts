import { buffer } from "node:stream/consumers";
import { openByteSource } from "../datasets/containers/byte-source";
import { decodeText } from "../datasets/containers/decode";
import { causeOf, InputError } from "../support/errors";

/** A part of a prompt from a file of the user's, however their editor saved it. */
export async function readPromptText(path: string, what: string): Promise<string> {
  let text: string;
  try {
    text = decodeText(await buffer((await openByteSource(path)).chunks())).replace(/\r\n?/g, "\n");
  } catch (error) {
    throw new InputError(`Cannot read the ${what} ${path}: ${causeOf(error)}`);
  }
  if (!text.trim()) throw new InputError(`The ${what} file ${path} is empty.`);
  return text.trim();
}
