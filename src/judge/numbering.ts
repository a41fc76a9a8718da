const STEP_MARKER = /^(?:#+ )?\*{0,2}Step \d+\*{0,2}[:.]\*{0,2}\s*/i;
const LIST_NUMBER = /^\d{1,3}[.)] +/;

/** A replacement for a step, with that step's own "Step 2:" or "2." and no other, so that the solution still splits. */
export function numberedLike(step: string, replacement: string): string {
  const listNumber = LIST_NUMBER.exec(step)?.[0];
  const bare = replacement.replace(STEP_MARKER, "");
  if (listNumber) return listNumber + bare.replace(LIST_NUMBER, "");
  const marker = STEP_MARKER.exec(step)?.[0] ?? "";
  // "**Step 2: Add them**" opens its emphasis in the marker and closes it later.
  const opensEmphasis = marker.split("**").length === 2 && !/^[^\n*]*\*\*(?:\s|$)/.test(bare);
  return (opensEmphasis ? marker.replace("**", "") : marker) + bare;
}
