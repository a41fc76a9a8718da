import { shortened } from "../solution/run";

export const MOST_CHARACTERS = 20_000;

function cut(value: unknown, characters: number, items: number): unknown {
  if (typeof value === "string") return shortened(value, characters);
  if (Array.isArray(value)) {
    const kept = value.slice(0, items).map((item) => cut(item, characters, items));
    return value.length > items ? [...kept, `[${value.length - items} more left out]`] : kept;
  }
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, cut(inner, characters, items)]),
  );
}

/** JSON that fits an agent's context. Long texts and then long lists are cut, each saying how much is left out. */
export function boundedJson(value: unknown): string {
  for (let [characters, items] = [MOST_CHARACTERS, 1000]; items >= 1;) {
    const text = JSON.stringify(cut(value, characters, items));
    if (text.length <= MOST_CHARACTERS) return text;
    if (characters > 320) characters = Math.floor(characters / 2);
    else items = Math.floor(items * 0.7);
  }
  return JSON.stringify({ error: "The reply is too large. Select fewer columns." });
}
