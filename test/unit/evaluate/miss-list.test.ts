import { expect, it } from "vitest";
import { MissList } from "../../../src/evaluate/miss-list";

it("gives back every miss, in JSON too, across its buffers", () => {
  const list = new MissList();
  const misses = Array.from({ length: 9000 }, (_, row) => ({
    file: "rows.jsonl",
    row,
    attempt: 0,
    excerpt: `${row} ${"数学 é 𝑥 ".repeat(12)}…`,
    gold: 1,
    predicted: null,
  }));
  for (const miss of misses) list.add(miss);
  expect(list.all.at(-1)!.excerpt).toBe(misses.at(-1)!.excerpt);
  expect(JSON.stringify(list.all)).toBe(JSON.stringify(misses));
});
