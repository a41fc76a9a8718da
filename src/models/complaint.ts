import { z } from "zod";

const complaint = z.object({
  message: z.string(),
  code: z.unknown().optional(),
  param: z.unknown().optional(),
  metadata: z.object({ raw: z.string() }).optional().catch(undefined),
});

/**
 * Servers put their message in `error.message`, `error`, `message` or `detail`. Gemini wraps that in a list,
 * OpenRouter passes on its provider's as `raw`, and OpenAI names a fault and a parameter beside it.
 */
export function detailOf(body: string): string {
  try {
    const [json] = [JSON.parse(body)].flat();
    const said: unknown = json.error ?? json.detail ?? json;
    if (typeof said === "string") return said;
    const { message, code, param, metadata } = complaint.parse(said);
    const names = [code, param].filter((name) => typeof name === "string" && !message.includes(name));
    return `${metadata ? detailOf(metadata.raw) : message}${names.length > 0 ? ` (${names.join(", ")})` : ""}`;
  } catch {
    return body;
  }
}

/** The header holds seconds or a date. Gemini and OpenAI say it in words. */
export function retryAfterMs(header: string | null, detail: string): number | undefined {
  const told = header ?? /(?:retry|try again) (?:in|after) ([\d.]+) ?s/i.exec(detail)?.[1];
  if (!told) return undefined;
  const wait = /^[\d.]+$/.test(told) ? Number(told) * 1000 : Date.parse(told) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}
