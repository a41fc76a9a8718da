import { extractAnswer } from "../../answers";
import { isWorked } from "../evidence/texts";
import { isScalar } from "./fields";

/** What datasets put where there is no answer to compare with. "None" may be a real one. */
const NO_ANSWER = /^(?:n\/a|nan|null|not ?found|proof)$/i;

/** The gold answer in a value: the value itself, or the final answer of a reference solution. */
export function goldOf(value: unknown): string | undefined {
  if (Array.isArray(value)) return new Set(value).size === 1 ? goldOf(value[0]) : undefined;
  if (typeof value === "boolean") return String(value);
  if (!isScalar(value)) return undefined;
  const text = String(value).trim();
  if (NO_ANSWER.test(text)) return undefined;
  // "#### Step 2" is a heading.
  const marked = /(?:^|[^#])####([^#\n]*)$/.exec(text.slice(-300))?.[1];
  if (marked !== undefined) return marked.trim();
  if (!isWorked(text) && !/\S\s+\$*\\boxed|^answer:/i.test(text)) return text;
  const found = extractAnswer(text)?.text ?? /\nA: *(\S[^\n]*)$/.exec(text)?.[1];
  const isStated = /\\boxed|answer|\nA:/i.test(text);
  return text.length > 200 || isStated ? found : text;
}
