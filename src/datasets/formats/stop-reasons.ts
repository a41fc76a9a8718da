import { isObject } from "../../support/is-object";

// Why a model stopped, wherever an API or a tool nests that around the reply.

const REASON_KEYS = ["finish_reason", "stop_reason", "done_reason", "finishReason", "stopReason"];
/** From an envelope towards its reply. Of several choices the first counts, and of several messages the last. */
const INNER_KEYS = [
  ...["choices", "candidates", "outputs", "body", "result", "response", "output", "message"],
  ...["response_metadata", "generation_info", "meta_info", "details"],
];
const DEEPEST = 6;
/** A row's keys that may hold the envelope of its reply, unlike that of a judge's. */
const OF_THE_REPLY = /output|response|completion|result|generation|choices|candidates|^raw|^meta_info$/i;
export const OF_ANOTHER_MODEL = /judge|grader|critic|verifier|reference|reward|scorer|user/i;

export function stopReasonOf(value: unknown, depth = 0): string | undefined {
  if (typeof value !== "object" || value === null || depth > DEEPEST) return undefined;
  if (Array.isArray(value)) {
    const isChat = isObject(value[0]) && ("role" in value[0] || "type" in value[0]);
    return stopReasonOf(isChat ? value.at(-1) : value[0], depth + 1);
  }
  const envelope = value as Record<string, unknown>;
  for (const key of REASON_KEYS) {
    // SGLang gives an object.
    const reason = isObject(envelope[key]) ? envelope[key].type : envelope[key];
    if (typeof reason === "string" && reason) return reason;
  }
  const { object, type, status, incomplete_details: details } = envelope;
  if (isObject(details) && typeof details.reason === "string") return details.reason;
  if ((object === "response" || type === "message") && (status === "completed" || status === "incomplete"))
    return status;
  for (const key of INNER_KEYS) {
    const reason = stopReasonOf(envelope[key], depth + 1);
    if (reason) return reason;
  }
}

/** For a row with one reply, whose text was taken from beside its envelope or from deep within it. */
export function stopReasonInRow(row: Record<string, unknown>): string | undefined {
  for (const key in row) {
    if (typeof row[key] !== "object" || !OF_THE_REPLY.test(key) || OF_ANOTHER_MODEL.test(key)) continue;
    const reason = stopReasonOf(row[key]);
    if (reason) return reason;
  }
}
