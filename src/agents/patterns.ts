import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";

const compiled = new LRUCache<string, { pattern?: RE2JS }>({ max: 200 });

/**
 * Whether a schema's pattern occurs in a text, in time that grows only with their lengths. Undefined for a pattern
 * that needs backtracking, such as one that looks ahead.
 */
export function matches(source: string, text: string): boolean | undefined {
  if (!compiled.has(source)) {
    try {
      compiled.set(source, { pattern: RE2JS.compile(RE2JS.translateRegExp(source)) });
    } catch {
      compiled.set(source, {});
    }
  }
  return compiled.get(source)!.pattern?.matcher(text).find();
}
