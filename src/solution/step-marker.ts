const LIST_ITEM = /^(?:\\item\b(?:\[[^\]]*\])?\s*|(?:> ?)+|[-*+] +)?/;
const NUMBER =
  /^(?:\\(?:textbf|paragraph|(?:sub)*section)\*?\{step\s*\d+[^{}]*\}[:.]?|(?:#+ +)?\*\*step\s*\d+[^*\n]*\*\*[:.]?|[#*\s]*(?:step\s*\d+\s*[:.)]|\(?\d+[.)](?=[\s*]))\**)\s*/i;

function markerOf(step: string): { item: string; number: string } {
  const item = LIST_ITEM.exec(step)![0];
  return { item, number: NUMBER.exec(step.slice(item.length))?.[0] ?? "" };
}

/** A step's new text behind its old `\item`, bullet or "Step 3:", without which it would run into the step before. */
export function keepingMarker(old: string, text: string): string {
  const [kept, given] = [markerOf(old), markerOf(text)];
  // In "- 3 + 5 = 2" the dash may be a sign, unless the old step has it too.
  const repeatsItem = given.item.trim() === kept.item.trim() || given.number !== "";
  const words = text.slice(repeatsItem ? given.item.length + given.number.length : 0);
  // Bold that the old step closed further on, as in "**2. Add them**".
  const number = kept.number.split("**").length === 2 ? kept.number.replace(/\s*$/, "**$&") : kept.number;
  return kept.item + number + words;
}
