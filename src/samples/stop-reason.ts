import type { Example, OtherFields } from "../datasets/types";

const REASON_FIELD = /(?:finish|stop|done)_?reason$/i;
const FLAG_FIELD = /(?:^|\.)(?:cut_off|(?:is_)?truncated)$/;
const OUT_OF_TOKENS = /^(?:length|max_(?:output_|new_)?tokens|model_length)$/i;
const FINISHED =
  /^(?:stop|end_turn|stop_sequence|eos(?:_token)?|tool_calls|tool_use|function_call|completed?)$/i;

/** Whether the file says that a sample ran out of tokens, or that it finished; undefined if it says neither. */
export function statedTruncation({ fields, attempts }: Example, index: number): boolean | undefined {
  return statedIn(attempts[index].fields) ?? statedIn(fields);
}

function statedIn(fields: OtherFields = {}): boolean | undefined {
  let stated: boolean | undefined;
  for (const path in fields) {
    const value = fields[path];
    if (typeof value === "boolean" && FLAG_FIELD.test(path)) stated ||= value;
    else if (typeof value === "string" && REASON_FIELD.test(path)) {
      if (OUT_OF_TOKENS.test(value)) return true;
      if (FINISHED.test(value)) stated ??= false;
    }
  }
  return stated;
}
