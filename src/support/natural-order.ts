let collator: Intl.Collator | undefined;

/** Compares names so that "2.jsonl" comes before "10.jsonl", alike on every machine. */
export function naturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b) || Number(a > b) - Number(a < b);
}
