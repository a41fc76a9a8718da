import { hasThinking } from "../formats/markers";
import type { Column } from "./columns";
import { NAMES } from "./names";
import { concludes, isWorked, shareOf, squeezed } from "./texts";

export type ListContent = "steps" | "samples";

/** What the values alone say that lists of texts are. Every sample ends with an answer; of steps, only the last. */
export function contentByValues(lists: string[][]): ListContent | undefined {
  const several = lists.filter((list) => list.length > 1);
  if (several.length === 0) return undefined;
  if (areNumbered(several)) return "steps";
  const firsts = several.map((list) => list[0]);
  const isWhole = (text: string): boolean =>
    (concludes(text) && isWorked(text)) || /<\/think>|\\boxed\{\s*[^\s}]/.test(text);
  // The step before the last may state the answer too, so the first of each list says most.
  const whole = shareOf(firsts, isWhole);
  const lasts = shareOf(several, (list) => concludes(list.at(-1)!));
  if (whole >= 0.5 || (whole >= 0.2 && whole >= lasts / 2)) return "samples";
  if (shareOf(several, (list) => list.every(hasThinking) || opensAlike(list)) > 0.5) return "samples";
  return lasts >= 0.5 && several.length + several[0].length > 3 ? "steps" : undefined;
}

/** With the name and the lists' lengths as tie-breakers; undefined where it could be either. */
export function listContent({ path, lists, words, hasDepth, isSpoken }: Column): ListContent | undefined {
  if (/steps?[\W_]?\*$/i.test(path)) return "steps";
  if (isSpoken || (hasDepth && NAMES.samples.test(words))) return "samples";
  if (/(?:^| )steps$/.test(words) && !hasDepth) return "steps";
  const byValues = contentByValues(lists);
  const isPlural = NAMES.samples.test(words) && !NAMES.steps.test(words.split(" ").at(-1)!);
  // Samples may lack an answer or working, so it takes more to overrule such a name. TRL calls its steps completions.
  const mayBeSteps = !isPlural || areNumbered(lists) || (words === "completions" && lists.length >= 5);
  if (byValues === "samples" || (byValues && mayBeSteps)) return byValues;
  if (!isPlural && NAMES.steps.test(words) && !(hasDepth && words.endsWith("steps"))) return "steps";
  if (isPlural || lists.every((list) => list.length === 1)) return "samples";
  if (hasDepth && words.endsWith("steps")) return undefined;
  const lengths = new Set(lists.map((list) => list.length));
  if (lengths.size > 2) return "steps";
  if (lengths.size === 1 && lists.length >= 10) return "samples";
  return shareOf(lists.flat(), (text) => /\n\s*\n/.test(text)) < 0.5 ? "steps" : undefined;
}

function areNumbered(lists: string[][]): boolean {
  const numberOf = (text = ""): number => Number(/^[#*\s]*(?:step ?)?(\d+)[:.)]\D/i.exec(text)?.[1]);
  return shareOf(lists, (list) => numberOf(list.at(-1)) > numberOf(list.at(-2))) > 0.5;
}

function opensAlike(list: string[]): boolean {
  const openings = list.map((text) => squeezed(text.slice(0, 80)).slice(0, 24));
  return shareOf(openings, (opening) => opening.length === 24 && opening === openings[0]) > 0.5;
}
