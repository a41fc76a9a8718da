import { OF_ANOTHER_MODEL } from "../datasets/formats/stop-reasons";
import type { Example, OtherFields } from "../datasets/types";

const REASON_FIELD = /(?:finish|stop|done)_?reasons?(?:\.type)?$/i;
const FLAG_FIELD = /(?:^|\.)(?:cut_off|(?:is_)?truncated)$/;
const OUT_OF_TOKENS =
  /^(?:length|max_?(?:output_|new_)?tokens|model_length|model_context_window_exceeded|incomplete)$/i;
const FINISHED =
  /^(?:stop|end_turn|stop_sequence|eos(?:_token)?|tool_?calls|tool_?use|function_call|completed?)$/i;

/**
 * Whether a sample ran out of tokens or finished, by the file's word or else by the limit that the user has stated;
 * undefined if neither says.
 */
export function statedTruncation({ fields, attempts }: Example, index: number): boolean | undefined {
  const { stopReason, fields: own, reachesLimit } = attempts[index];
  return meaningOf(stopReason) ?? statedIn(own) ?? statedIn(fields) ?? reachesLimit;
}

function meaningOf(reason: string | undefined): boolean | undefined {
  if (reason === undefined) return undefined;
  return OUT_OF_TOKENS.test(reason) || (FINISHED.test(reason) ? false : undefined);
}

function statedIn(fields: OtherFields = {}): boolean | undefined {
  let stated: boolean | undefined;
  for (const path in fields) {
    const value = fields[path];
    if (typeof value === "boolean" && FLAG_FIELD.test(path)) stated ||= value;
    else if (typeof value === "string" && REASON_FIELD.test(path) && !OF_ANOTHER_MODEL.test(path))
      stated ||= meaningOf(value) ?? stated;
  }
  return stated;
}
