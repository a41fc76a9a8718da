import { setImmediate as tick } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { Navigator } from "../../../webview/dataset/navigator";
import { PanelKeys } from "../../../webview/keys/panel-keys";

const solutionView = (id: number, steps = 4, more = {}): any => ({
  id,
  problem: `Problem ${id}`,
  steps: Array.from({ length: steps }, (_, step) => `Step ${step}`),
  rating: null,
  checks: null,
  levels: Array(steps).fill("unscored"),
  firstMarked: -1,
  labeller: "me",
  labels: { steps: Array.from({ length: steps }, () => ({ others: [] })), flagged: false, preference: null },
  ...more,
});
const RATED = {
  rating: { model: "prm" },
  firstMarked: 2,
  levels: ["calm", "calm", "first-error", "carried"],
};
const rowView = (row: number, solution = solutionView(row)): any => ({
  row,
  attempt: 0,
  attempts: [{}],
  solution,
});

/** A dataset whose extension answers each request a turn later, and fails those that `fails` names. */
async function dataset(first = rowView(0), fails = (_action) => false) {
  const acts: any[] = [];
  const opened: number[] = [];
  const navigator = new Navigator({
    async request(message): Promise<any> {
      if (message.type === "act" && message.action.type !== "cursor")
        acts.push({ id: message.id, cursor: message.cursor, ...message.action });
      if (message.type === "open") opened.push(message.row);
      await tick();
      if (message.type === "act" && fails(message.action)) throw new Error("The disk is full.");
      if (message.type === "open") return { row: rowView(message.row) };
      return message.type === "move" ? { row: rowView(message.from!.row + message.by) } : null;
    },
  });
  const settle = async () => {
    for (let turn = 0; turn < 20; turn++) await tick();
  };
  const press = (keys: Iterable<string>) => [...keys].forEach((key) => navigator.keyboard.press({ key }));
  const type = (keys: Iterable<string>) => (press(keys), settle());
  navigator.receive({ row: first });
  navigator.setOnScreen(true);
  await settle();
  return { navigator, labeller: navigator.labeller, acts, opened, press, type, settle };
}

describe("the cursor", () => {
  it("stays where it is when a rating comes, and R goes to the error", async () => {
    const { navigator, labeller, type } = await dataset();
    navigator.receive({ row: rowView(0, solutionView(0, 4, RATED)) });
    expect(labeller.cursor).toBe(0);
    await type("r");
    expect(labeller.cursor).toBe(2);
  });

  it("holds R, Y and the keys after them until the rating has come", async () => {
    const { navigator, acts, type, settle } = await dataset();
    await type("y3");
    expect([acts, navigator.keyboard.awaited]).toEqual([[], "rating"]);
    navigator.receive({ row: rowView(0, solutionView(0, 4, RATED)) });
    await settle();
    expect(acts).toMatchObject([
      { id: 0, cursor: 0, type: "firstError", step: 2, model: "prm" },
      { id: 1, steps: [{ step: 0, label: -1 }] },
    ]);
  });

  it("drops the keys that wait for a rating at Escape", async () => {
    const { acts, type } = await dataset();
    await type(["y", "3", "Escape", "1"]);
    expect(acts).toMatchObject([{ id: 0, steps: [{ step: 0, label: 1 }] }]);
  });

  it("waits for a long trace's outline, opens it at its first step, and only shows a step that was folded by hand", async () => {
    const { navigator, acts, type, settle } = await dataset(rowView(0, solutionView(0, 40)));
    await type(["3", "z", "Backspace", "1"]);
    const trace = { sections: [{ start: 0 }, { start: 20 }], loops: [] };
    navigator.receive({ row: rowView(0, solutionView(0, 40, { trace })) });
    await settle();
    expect(acts).toMatchObject([{ steps: [{ step: 0, label: -1 }] }, { steps: [{ step: 1, label: 1 }] }]);
  });

  it("keeps the row that is being labelled when new scores put another on top", async () => {
    const { navigator, acts, opened, press, type } = await dataset();
    press("1");
    navigator.receive({ row: rowView(7) });
    await type("3");
    expect(opened).toEqual([0]);
    expect(acts.at(-1)).toMatchObject({ id: 0, steps: [{ step: 1, label: -1 }] });
  });

  it("starts at the first step of another problem in the panel", () => {
    const keys = new PanelKeys({ request: async (): Promise<any> => undefined });
    const show = (id: number) =>
      keys.receive({
        type: "solution",
        macros: {},
        source: "a.md",
        solution: solutionView(id),
        isStale: false,
        problems: [],
      });
    show(0);
    keys.keyboard.press({ key: "j" });
    show(0);
    expect(keys.labeller.cursor).toBe(1);
    show(1);
    expect(keys.labeller.cursor).toBe(0);
  });
});

describe("a labelling key", () => {
  it("does nothing while the row is covered, or in a row that could not be read", async () => {
    const covered = await dataset({ ...rowView(0), pair: ["a", "b"] });
    covered.navigator.setOnScreen(false);
    await covered.type("a1gxu");
    const unreadable = await dataset({ row: 0, attempt: 0, attempts: [], error: "not valid JSON" });
    await unreadable.type("1gfx");
    expect([covered.acts, unreadable.acts, unreadable.navigator.row.row]).toEqual([[], [], 0]);
  });

  it("is dropped, if it was held, when the label before it cannot be saved", async () => {
    const { acts, type } = await dataset(rowView(0), ({ type }) => type === "firstError");
    await type("g111");
    expect(acts).toMatchObject([{ type: "firstError" }]);
  });

  it("takes every label of a judge on a trajectory", async () => {
    const judged = [1, 0, -1, 1];
    const steps = judged.map((label) => ({
      others: [{ label, labeller: "judge", origin: "model", time: "1" }],
    }));
    const { acts, type } = await dataset(rowView(0, solutionView(0, 4, { moves: [], labels: { steps } })));
    await type("y");
    expect(acts).toMatchObject([{ steps: judged.map((label, step) => ({ step, label, model: "judge" })) }]);
  });
});

describe("a note", () => {
  it("takes the keys that were held for its row as its text", async () => {
    const { acts, type } = await dataset();
    await type([..."nmNo: 1 2x", "Backspace", "Enter", "3"]);
    expect(acts).toMatchObject([
      { id: 1, steps: [{ step: 0, note: "No: 1 2" }] },
      { id: 1, steps: [{ step: 0, label: -1 }] },
    ]);
  });

  it("is saved on its own step when another step or row is opened", async () => {
    const { navigator, labeller, acts, type, settle } = await dataset();
    await type("mfirst");
    labeller.moveTo(2);
    await type("msecond");
    navigator.open(5);
    await settle();
    expect(acts).toMatchObject([
      { id: 0, steps: [{ step: 0, note: "first" }] },
      { id: 0, steps: [{ step: 2, note: "second" }] },
    ]);
  });

  it("outlasts a new reading of the file, and opens again if it cannot be saved", async () => {
    const { navigator, labeller, type } = await dataset(rowView(0), ({ type }) => type === "label");
    await type("mkeep");
    navigator.receive({ row: rowView(0, { ...solutionView(0), id: 9 }) });
    await type([..." me", "Enter"]);
    expect(labeller.draft?.text).toBe("keep me");
  });
});
