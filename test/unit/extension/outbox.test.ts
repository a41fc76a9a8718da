import { expect, it } from "vitest";
import { Outbox } from "../../../src/extension/views/outbox";

it("shows a slow page the present state, and no backlog", () => {
  const delivered = [];
  const outbox = new Outbox<{ scoring: string; rows: number }>((change) => delivered.push(change));
  for (let percent = 0; percent < 50; percent++) outbox.send({ scoring: `${percent}%`, rows: percent });
  outbox.send({ scoring: null });
  outbox.drawn();
  outbox.drawn();
  expect(delivered).toEqual([
    { scoring: "0%", rows: 0 },
    { scoring: null, rows: 49 },
  ]);
});
